import numpy as np
import pytest
from models import TERMS, TREES, endless, enumerated
from pytest import approx

import loxia


@pytest.mark.parametrize("terms", [*([term] for term in TERMS), list(TERMS)], ids="+".join)
@pytest.mark.parametrize("seed", range(3))
def test_the_optimum_is_that_of_enumeration(terms, seed):
    case = enumerated(seed, terms)
    result = loxia.solve(case.model)
    assert result.status == "optimal" and result.status is loxia.Status.OPTIMAL
    assert result.objective == approx(case.optimum, rel=2e-5)
    assert result.bound <= case.optimum + 1e-6 and result.gap <= 1e-5
    assert loxia.check(case.model, result.x).violations == result.violations
    assert any(entry.calls for entry in result.statistics)


def test_an_infeasible_model_has_no_point():
    model = loxia.Model()
    model.add_variables(integer=True)
    model.add_cone("second_order", [[0], [1]], [0.25, -0.5])
    result = loxia.solve(model)
    assert result.status == "infeasible"
    assert (result.x, result.objective, result.gap, result.violations) == (None,) * 4
    assert result.pool == ()


def test_an_unbounded_model_has_a_point_and_a_ray():
    model = loxia.Model("maximize")
    model.add_variables(2, cost=[0, 1], integer=True)
    model.add_cone("second_order", np.eye(2))
    result = loxia.solve(model)
    assert result.status == "unbounded" and result.ray[1] > 0
    assert loxia.check(model, result.x + 5 * result.ray).feasible


def test_an_empty_model_is_its_constant():
    model = loxia.Model()
    model.objective_constant = 3
    result = loxia.solve(model)
    assert (result.status, result.objective, result.x.shape) == ("optimal", 3, (0,))


def test_a_nonconvex_objective_names_a_variable():
    model = loxia.Model()
    model.add_variables(2, name=["good", "bad"])
    model.add_quadratic_cost(np.diag([1, -1]))
    with pytest.raises(loxia.InputError, match=r"not convex.*bad"):
        loxia.solve(model)


def test_a_limit_keeps_the_point_and_the_bound():
    result = loxia.solve(endless(), node_limit=np.int64(50))
    assert result.status == "node_limit" and result.bound < result.objective
    assert loxia.solve(endless(), time_limit=0).status == "time_limit"


def test_every_default_in_the_table_is_accepted_as_a_keyword():
    table = loxia.option_table()
    assert (table["rel_gap"].type, table["rel_gap"].default) == (float, 1e-5)
    assert table["presolve"].default is True and "oa-tree" in table["method"].choices
    case = enumerated(0)
    for options in ({name: info.default for name, info in table.items()}, dict.fromkeys(table)):
        assert loxia.solve(case.model, **options).objective == approx(case.optimum, rel=2e-5)


def test_techniques_can_be_disabled_by_a_list():
    model = enumerated(0).model
    ran = [s.name for s in loxia.solve(model).statistics if s.group == "presolve" and s.calls][:2]
    result = loxia.solve(model, disable=ran)
    assert len(ran) == 2 and not any(s.calls for s in result.statistics if s.name in ran)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timelimit": 1}, "unknown option 'timelimit'.*time_limit"),
        ({"timelimit": None}, "unknown option 'timelimit'"),
        ({"time_limit": -1}, "time_limit.*at least 0"),
        ({"time_limit": float("nan")}, "time_limit"),
        ({"time_limit": True}, "time_limit.*not a number"),
        ({"node_limit": 1.5}, "node_limit.*whole number"),
        ({"method": "simplex"}, "method.*oa-tree"),
        ({"stop": True}, "stop must be a function"),
        ({"conic_solver": "clarabel"}, r"conic_solver must be.*Clarabel\(\)"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(loxia.InputError, match=message):
        loxia.solve(loxia.Model(), **options)


def test_the_log_goes_to_pythons_stdout_and_only_on_request(capfd, monkeypatch, tmp_path):
    model = enumerated(0).model
    loxia.solve(model)
    lines = []
    with (tmp_path / "log").open("w") as notebook, monkeypatch.context() as patch:
        patch.setattr("sys.stdout", notebook)
        loxia.solve(model, verbose=True, log=lines.append)
    assert capfd.readouterr() == ("", "")
    assert (tmp_path / "log").read_text().splitlines() == lines
    assert any("optimal" in line for line in lines)


@pytest.mark.parametrize("method", TREES)
def test_the_pool_holds_distinct_checked_points_best_first(method):
    case = enumerated(1)
    starts = [dict(enumerate(point)) for _, point in case.ranking[7:2:-1]]
    result = loxia.solve(case.model, pool_size=4, start=starts, method=method)
    value_of = {point: value for value, point in case.ranking}
    points = [tuple(solution.x[:3].astype(int)) for solution in result.pool]
    objectives = [solution.objective for solution in result.pool]
    assert len(set(points)) == 4 and objectives == sorted(objectives)
    assert objectives == approx([value_of[point] for point in points], rel=1e-4)
    assert objectives[0] == result.objective and objectives[-1] <= case.ranking[5][0] + 1e-4


def stationarity_error(model, result):
    gradient = model.cost + model.quadratic_cost @ result.x
    error = (gradient if model.sense == "minimize" else -gradient) - result.duals.bounds
    error -= model.rows.A.T @ result.duals.rows
    for cone, z in zip(model.cones, result.duals.cones, strict=True):
        if cone.kind == "psd":
            i, j = np.tril_indices(int(np.sqrt(2 * len(z))))
            z = np.where(i == j, z, 2 * z)
        error -= cone.A.T @ z
    return np.abs(error).max()


@pytest.mark.parametrize("seed", range(4))
def test_the_relaxation_is_the_model_without_integers(seed):
    case = enumerated(seed)
    relaxed = loxia.solve(case.model, relax=True)
    assert case.model.integer.sum() == 3
    case.model.set_integer(range(3), False)
    assert relaxed.objective == approx(loxia.solve(case.model).objective)
    assert relaxed.objective < case.optimum
    assert stationarity_error(case.model, relaxed) < 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_fixed_duals_are_stationary_at_the_best_point(seed):
    model = enumerated(seed).model
    assert loxia.solve(model).duals is None
    assert stationarity_error(model, loxia.solve(model, fixed_duals=True)) < 1e-3


def test_a_fixed_dual_is_the_price_of_its_row():
    model = loxia.Model("maximize")
    model.add_variables(2, lower=0, upper=[2, 9], cost=[5, 3], integer=[True, False])
    model.add_rows([1, 2], upper=5)
    result = loxia.solve(model, fixed_duals=True)
    assert result.x == approx([2, 1.5]) and result.duals.rows == approx([-1.5])
