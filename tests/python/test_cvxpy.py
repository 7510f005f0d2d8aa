from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

import loxia
from loxia.cvxpy import LOXIA, to_model, write_cbf

RELEASE = tuple(int(part) for part in cp.__version__.split(".")[:2])
since_1_9 = pytest.mark.skipif(RELEASE < (1, 9), reason="needs CVXPY 1.9")

# CVXPY multiplies infinite bounds by zero.
pytestmark = pytest.mark.filterwarnings("ignore:invalid value encountered:RuntimeWarning")

RNG = np.random.default_rng(0)
A, B, C = RNG.normal(size=(4, 3)), 2 * RNG.normal(size=4), RNG.normal(size=3)
SYMMETRIC = [M + M.T for M in RNG.normal(size=(3, 3, 3))]

CONVEX = {
    "norm": lambda x: cp.norm(A @ x - B),
    "sum_squares": lambda x: cp.sum_squares(A @ x - B),
    "quad_form": lambda x: cp.quad_form(x, A.T @ A) + 4 * C @ x,
    "log_sum_exp": lambda x: cp.log_sum_exp(A @ x - B) + C @ x,
    "entr": lambda x: C @ x - cp.sum(cp.entr(x + 3)),
    "geo_mean": lambda x: C @ x - 4 * cp.geo_mean(x + 3, [1, 2, 3]),
    "lambda_max": lambda x: cp.lambda_max(sum(x[k] * SYMMETRIC[k] for k in range(3))) + 5 * C @ x,
    "log_det": lambda x: C @ x - 3 * cp.log_det(A.T @ A + cp.diag(x + 2)),
    "square_and_exp": lambda x: cp.sum_squares(x - C) + cp.exp(C @ x),
}
if RELEASE >= (1, 9):
    CONVEX["power"] = lambda x: cp.sum(cp.power(cp.abs(A @ x - B), 1.7, approx=False))
    CONVEX["power_nd"] = lambda x: C @ x - 4 * cp.geo_mean(x + 3, [1, 2, 3], approx=False)


def integer_problem(name, sense):
    """Returns a problem, and its optimum by enumeration."""
    x = cp.Variable(3, integer=True, name="x")
    cost = CONVEX[name](x) + 10
    values = []
    for x.value in map(np.array, product(range(-2, 3), repeat=3)):
        values.append(cost.value)
    x.value = None
    sign = 1 if sense is cp.Minimize else -1
    return cp.Problem(sense(sign * cost), [x >= -2, x <= 2]), sign * min(values)


@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
@pytest.mark.parametrize("name", CONVEX)
def test_the_optimum_and_the_bound_are_those_of_enumeration(name, sense):
    problem, optimum = integer_problem(name, sense)
    assert problem.solve(solver=LOXIA()) == approx(optimum, rel=2e-5)
    stats = problem.solver_stats
    assert (problem.status, stats.solver_name) == ("optimal", "LOXIA")
    assert stats.extra_stats["bound"] == approx(optimum, rel=2e-5)
    assert stats.extra_stats["gap"] <= 1e-5 and stats.solve_time > 0


@pytest.mark.filterwarnings("error:CBF")
@pytest.mark.parametrize("sense", [cp.Minimize, cp.Maximize])
@pytest.mark.parametrize("name", CONVEX)
def test_a_cbf_file_has_the_problems_optimum(name, sense, tmp_path):
    problem, optimum = integer_problem(name, sense)
    write_cbf(problem, tmp_path / "problem.cbf")
    for model in loxia.read_model(tmp_path / "problem.cbf"), to_model(problem):
        assert loxia.solve(model).objective == approx(optimum, rel=2e-5)


def test_a_model_keeps_the_names_of_variables():
    X = cp.Variable((2, 3), integer=True, name="X")
    target = np.arange(6).reshape(2, 3)
    model = to_model(cp.Problem(cp.Minimize(0), [target == X]))
    values = dict(zip(model.variable_names, loxia.solve(model).x, strict=True))
    assert values == {f"X[{i},{j}]": target[i, j] for i, j in np.ndindex(2, 3)}


def test_what_cannot_be_written_is_named(tmp_path):
    x, p = cp.Variable(), cp.Parameter(name="price")
    with pytest.raises(loxia.InputError, match="price has no value"):
        write_cbf(cp.Problem(cp.Minimize(p * x)), tmp_path / "problem.cbf")
    with pytest.raises(loxia.InputError, match=r"must end in \.cbf"):
        write_cbf(cp.Problem(cp.Minimize(x)), tmp_path / "problem.mps")


@pytest.mark.filterwarnings("ignore:.*backend")
@pytest.mark.parametrize("shape", [(), (3,), (2, 3), pytest.param((2, 3, 2), marks=since_1_9)])
@pytest.mark.parametrize("attribute", ["integer", "boolean"])
def test_integers_of_any_shape(shape, attribute):
    target = np.random.default_rng(1).uniform(-2, 3, shape)
    before, x = cp.Variable(2), cp.Variable(shape, **{attribute: True})
    distance = cp.sum(cp.abs(before - 0.5)) + cp.sum(cp.abs(x - target))
    cp.Problem(cp.Minimize(distance)).solve(solver=LOXIA())
    nearest = np.round(target) if attribute == "integer" else np.clip(np.round(target), 0, 1)
    assert np.array_equal(x.value, nearest) and before.value == approx(0.5, abs=1e-6)


@since_1_9
def test_integers_in_some_entries_and_in_a_symmetric_matrix():
    X = cp.Variable((2, 3), integer=([0, 1], [2, 0]))
    S = cp.Variable((2, 2), PSD=True, integer=True)
    cost = cp.sum(cp.abs(X - 0.7)) + cp.trace(S)
    problem = cp.Problem(cp.Minimize(cost), [S[0, 1] >= 1.5, S[0, 0] <= 1])
    problem.solve(solver=LOXIA())
    assert X.value == approx(np.array([[0.7, 0.7, 1], [1, 0.7, 0.7]]), abs=1e-6)
    assert S.value.tolist() == [[1, 2], [2, 4]]


def test_bounds_and_signs_of_variables():
    x = cp.Variable((2, 2), bounds=[np.array([[1, 2], [3, 4]]), 9])
    y, z = cp.Variable(nonneg=True), cp.Variable(nonpos=True)
    assert cp.Problem(cp.Minimize(cp.sum(x) + y - z)).solve(solver=LOXIA()) == approx(10)
    assert x.value == approx(np.array([[1, 2], [3, 4]]))


@since_1_9
def test_bounds_follow_their_parameter():
    limit = cp.Parameter()
    x = cp.Variable(integer=True, bounds=[0, limit])
    problem = cp.Problem(cp.Maximize(x))
    for limit.value in 2.5, 7.5:
        assert problem.solve(solver=LOXIA()) == np.floor(limit.value)


@pytest.mark.filterwarnings("ignore:.*backend")
@pytest.mark.parametrize("batch", [(), pytest.param((2,), marks=since_1_9)])
def test_duals_of_every_cone_are_clarabels(batch):
    rng = np.random.default_rng(2)
    x, X = cp.Variable(6), cp.Variable((*batch, 3, 3))
    skew = rng.normal(size=(*batch, 3, 3))
    constraints = [
        cp.sum(x) == 3,
        x[0] <= 0.1,
        cp.SOC(x[1], x[2:4] + 1),
        X + skew >> 0,
        cp.ExpCone(x[0:2], x[2:4] + 1, x[4:6]),
        cp.PowCone3D(x[3] + 1, x[4], x[5] + 1, 0.3),
    ]
    cost = cp.sum_squares(x - rng.normal(size=6)) + cp.sum(cp.square(X + 1))
    problem = cp.Problem(cp.Minimize(cost), constraints)
    duals = []
    for solver in cp.CLARABEL, LOXIA():
        problem.solve(solver=solver)
        duals.append([np.array(v.value) for c in constraints for v in c.dual_variables])
    for expected, found in zip(*duals, strict=True):
        assert found == approx(expected, abs=5e-3)


def test_duals_with_integers_only_on_request():
    n, y = cp.Variable(integer=True), cp.Variable()
    supply = n + 2 * y <= 5
    problem = cp.Problem(cp.Maximize(5 * n + 3 * y), [supply, n <= 2.5])
    problem.solve(solver=LOXIA())
    assert supply.dual_value is None
    problem.solve(solver=LOXIA(), fixed_duals=True)
    assert supply.dual_value == approx(1.5)


def test_infeasible_and_unbounded_integer_problems():
    x = cp.Variable(integer=True)
    infeasible = cp.Problem(cp.Maximize(x), [cp.square(x - 0.5) <= 0.1])
    assert infeasible.solve(solver=LOXIA()) == -np.inf and infeasible.status == "infeasible"
    unbounded = cp.Problem(cp.Maximize(x), [cp.exp(-x) <= 1])
    assert unbounded.solve(solver=LOXIA()) == np.inf and unbounded.status == "unbounded"
    assert x.value is None


def market_split():
    W = np.random.default_rng(0).integers(0, 100, (8, 60))
    x = cp.Variable(60, boolean=True)
    return cp.Problem(cp.Maximize(100 - cp.norm1(W @ x - W.sum(axis=1) // 2))), x


def test_a_limit_with_a_point_returns_the_point():
    problem, x = market_split()
    with pytest.warns(UserWarning, match="inaccurate"):
        value = problem.solve(solver=LOXIA(node_limit=5), node_limit=50)
    stats = problem.solver_stats.extra_stats
    assert problem.status == "user_limit" and set(x.value) == {0, 1}
    assert stats["status"] == "node_limit" and stats["nodes"] > 5
    assert value < stats["bound"] == approx(100)


def test_a_limit_without_a_point_claims_nothing():
    problem, x = market_split()
    with pytest.raises(cp.SolverError, match=r"time_limit.*without a feasible point"):
        problem.solve(solver=LOXIA(), time_limit=0)
    assert x.value is None and problem.status is None


@pytest.mark.parametrize("warm_start", [True, False])
def test_warm_start_takes_the_values_of_variables(warm_start):
    problem, _ = integer_problem("norm", cp.Minimize)
    (x,) = problem.variables()
    x.value = np.array([2, 2, 2])
    poor, found = problem.objective.value, []
    problem.solve(solver=LOXIA(), warm_start=warm_start, on_incumbent=found.append)
    assert (found[0].objective == approx(poor, rel=1e-4)) == warm_start


def test_a_new_solver_object_keeps_the_compiled_problem_and_the_last_point():
    x, target = cp.Variable(2, integer=True), cp.Parameter(2, value=[0.2, 3.9])
    problem = cp.Problem(cp.Minimize(cp.norm(x - target)))
    problem.solve(solver=LOXIA(method="oa-tree"))
    compiled, found = problem._cache.param_prog, []
    x.value, target.value = None, [5.1, 0.8]
    problem.solve(solver=LOXIA(method="oa-tree"), on_incumbent=found.append)
    assert problem._cache.param_prog is compiled and x.value.tolist() == [5, 1]
    assert found[0].objective == approx(np.hypot(5.1, 3.2), rel=1e-4)
    problem.solve(solver=LOXIA(method="conic-tree"))
    assert problem.solver_stats.extra_stats["result"].method == "conic-tree"


def test_verbose_prints_the_log(capsys):
    problem, _ = integer_problem("norm", cp.Minimize)
    problem.solve(solver=LOXIA(), use_quad_obj=False)
    assert capsys.readouterr().out == ""
    problem.solve(solver=LOXIA(), verbose=True)
    assert "Violations:" in capsys.readouterr().out


@pytest.mark.parametrize(("option", "message"), [("gap", "unknown option"), ("relax", "to_model")])
def test_a_bad_option_is_named(option, message):
    with pytest.raises(loxia.InputError, match=message):
        integer_problem("norm", cp.Minimize)[0].solve(solver=LOXIA(), **{option: True})


def test_the_bound_of_a_geometric_program_is_in_its_own_terms():
    x = cp.Variable(2, pos=True)
    problem = cp.Problem(cp.Maximize(x[0] * x[1]), [cp.sum(x) <= 6])
    assert problem.solve(solver=LOXIA(), gp=True) == approx(9, rel=1e-5)
    assert problem.solver_stats.extra_stats["bound"] == approx(9, rel=1e-5)


def test_integers_in_a_geometric_program_are_refused_and_a_finite_set_works():
    x = cp.Variable(pos=True, integer=True, name="count")
    with pytest.raises(loxia.InputError, match=r"FiniteSet\(count"):
        cp.Problem(cp.Maximize(x), [x <= 2.5]).solve(solver=LOXIA(), gp=True)
    y = cp.Variable(pos=True)
    problem = cp.Problem(cp.Maximize(y), [y <= 2.5, cp.FiniteSet(y, [1, 2, 3])])
    assert problem.solve(solver=LOXIA(), gp=True) == approx(2)


def test_a_covariance_saved_as_float32_is_repaired_with_a_warning():
    factors = np.random.default_rng(0).normal(size=(3, 12))
    exact = factors.T @ factors
    x = cp.Variable(12, nonneg=True, name="weight")

    def least_variance(covariance):
        variance = cp.quad_form(x, cp.psd_wrap(covariance)) + cp.sum(x[::2])
        return cp.Problem(cp.Minimize(variance), [cp.sum(x) == 1, x <= 0.12]).solve(solver=LOXIA())

    with pytest.warns(UserWarning, match=r"weight\[\d+\].*grow by up to"):
        repaired = least_variance(exact.astype(np.float32).astype(float))
    assert repaired == approx(least_variance(exact), rel=1e-4)
    with pytest.raises(loxia.InputError, match=r"not convex.*weight\["):
        least_variance(exact - 0.1 * np.eye(12))


@pytest.mark.filterwarnings("ignore::FutureWarning")
def test_a_perspective_and_a_finite_set():
    x, scale = cp.Variable(), cp.Variable(nonneg=True)
    cost = cp.perspective(cp.square(x), scale) + scale
    problem = cp.Problem(cp.Minimize(cost), [x == 2, scale == 3 * cp.Variable(integer=True)])
    assert problem.solve(solver=LOXIA()) == approx(4 / 3 + 3, rel=1e-4)
    cp.Problem(cp.Minimize(cp.square(x - 4)), [cp.FiniteSet(x, [1, 3.5, 8])]).solve(solver=LOXIA())
    assert x.value == approx(3.5)


def test_a_hermitian_matrix():
    H, n = cp.Variable((2, 2), hermitian=True), cp.Variable(integer=True)
    constraints = [H >> 0, H[0, 1] == 3 + 4j, cp.real(cp.trace(H)) <= n - 0.5]
    assert cp.Problem(cp.Minimize(n), constraints).solve(solver=LOXIA()) == 11


@since_1_9
def test_power_cones_of_different_sizes():
    x = cp.Variable(5, integer=True)
    means = cp.geo_mean(x[:2], approx=False) + cp.geo_mean(x[2:], approx=False)
    problem = cp.Problem(cp.Maximize(means), [x[0] + x[1] <= 5, cp.sum(x[2:]) <= 7])
    assert problem.solve(solver=LOXIA()) == approx(6**0.5 + 12 ** (1 / 3), rel=1e-5)


def test_bounds_that_cvxpy_derives_falsely_are_not_used():
    x = cp.Variable(2)
    roots = cp.sqrt(cp.multiply(np.array([1, 2]), np.ones((2, 2)) @ x + 1))
    problem = cp.Problem(cp.Maximize(cp.sum(roots)), [x == 1])
    assert problem.solve(solver=LOXIA()) == approx(3**0.5 + 6**0.5, rel=1e-5)


def test_other_solvers_keep_their_chain():
    x = cp.Variable(bounds=[1, 2])
    _, chain, _ = cp.Problem(cp.Minimize(x)).get_problem_data("HIGHS")
    assert type(chain) is cp.reductions.solvers.solving_chain.SolvingChain
