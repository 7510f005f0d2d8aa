from itertools import pairwise, permutations

import numpy as np
import pytest
from models import TREES, endless, enumerated
from pytest import approx
from scipy.sparse.csgraph import connected_components

import loxia

METHODS = [*TREES, "iterative"]


def first_incumbent(model, start):
    found = []
    loxia.solve(model, start=start, on_incumbent=found.append)
    return found[0]


@pytest.mark.parametrize("form", ["vector", "indices", "names", "list"])
def test_a_partial_start_is_completed(form):
    case = enumerated(0)
    value, point = case.ranking[-1]
    vector = np.full(case.model.num_variables, np.nan)
    vector[:3] = point
    start = {
        "vector": vector,
        "indices": dict(enumerate(point)),
        "names": {f"x[{j}]": v for j, v in enumerate(point)},
        "list": [vector.tolist(), {0: 0}],
    }[form]
    first = first_incumbent(case.model, start)
    assert tuple(first.x[:3]) == point and first.objective == approx(value, rel=1e-4)


def test_a_start_may_leave_integers_open():
    case = enumerated(0)
    worst = case.ranking[-1][1][0]
    assert first_incumbent(case.model, {0: worst}).x[0] == worst


def test_a_whole_start_is_the_answer_even_without_time():
    model = endless()
    known = loxia.solve(model, node_limit=20)
    result = loxia.solve(model, start=known.x, time_limit=0)
    assert result.status == "time_limit" and result.objective == approx(known.objective)


def test_an_infeasible_start_changes_nothing():
    case = enumerated(0)
    start = np.full(case.model.num_variables, 100.0)
    assert loxia.solve(case.model, start=start).objective == approx(case.optimum, rel=2e-5)


@pytest.mark.parametrize(
    ("start", "message"),
    [
        ([1, 2], r"start has shape \(2,\)"),
        ([{}, {"y": 1}], r"start\[1\]: the model has no variable named 'y'"),
        ({99: 1}, "variable 99 does not exist"),
        ({0: np.inf}, r"x\[0\] is inf"),
    ],
)
def test_a_bad_start_is_named(start, message):
    with pytest.raises(loxia.InputError, match=message):
        loxia.solve(enumerated(0).model, start=start)


@pytest.mark.parametrize("method", METHODS)
def test_incumbents_improve_and_progress_stays_behind_the_result(method):
    model, found, lines = endless(), [], []
    result = loxia.solve(
        model, method=method, node_limit=20, on_incumbent=found.append, on_progress=lines.append
    )
    assert all(a.objective > b.objective for a, b in pairwise(found))
    assert all(loxia.check(model, solution.x).feasible for solution in found)
    assert np.array_equal(found[-1].x, result.x)
    assert lines and all(line.nodes <= result.nodes for line in lines)
    assert all(line.objective is None or line.objective >= result.objective for line in lines)


@pytest.mark.parametrize("method", TREES)
def test_stop_keeps_the_incumbent(method):
    found = []
    result = loxia.solve(endless(), method=method, on_incumbent=found.append, stop=lambda: found)
    assert result.status == "interrupted" and result.objective == found[-1].objective


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["log", "stop", "on_progress", "on_incumbent", "lazy_rows"])
def test_an_exception_in_a_callback_reaches_the_caller(name, method):
    def fail(*_):
        raise ZeroDivisionError(name)

    with pytest.raises(ZeroDivisionError, match=name):
        loxia.solve(endless(), method=method, node_limit=20, **{name: fail})


def test_a_callback_may_change_the_model_and_solve_another():
    case, other = enumerated(0), enumerated(1)
    inner = []

    def meddle(_solution):
        case.model.add_variables(1000, lower=1, upper=0)
        inner.append(loxia.solve(other.model).objective)

    assert loxia.solve(case.model, on_incumbent=meddle).objective == approx(case.optimum, rel=2e-5)
    assert inner[0] == approx(other.optimum, rel=2e-5)


@pytest.mark.parametrize("method", METHODS)
def test_lazy_rows_eliminate_subtours(method):
    rng = np.random.default_rng(0)
    cities = rng.normal(size=(7, 2)) + 10 * (np.arange(7) % 2)[:, None]
    distance = np.linalg.norm(cities[:, None] - cities, axis=2)
    model = loxia.Model()
    arcs = model.add_variables((7, 7), lower=0, upper=1 - np.eye(7), cost=distance, integer=True)
    for line in *arcs, *arcs.T:
        model.add_rows(np.ones(7), lower=1, upper=1, variables=line)

    def subtours(x):
        count, tour_of = connected_components(x[arcs] > 0.5)
        for tour in range(count if count > 1 else 0):
            inside = arcs[np.ix_(tour_of == tour, tour_of == tour)]
            yield loxia.Rows(np.ones(inside.size), upper=len(inside) - 1, variables=inside)

    best = min(sum(distance[a] for a in pairwise((0, *p, 0))) for p in permutations(range(1, 7)))
    assert loxia.solve(model).objective < best - 1
    assert loxia.solve(model, method=method, lazy_rows=subtours).objective == approx(best)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(5))
def test_lazy_rows_equal_rows_in_the_model(method, seed):
    case = enumerated(seed)
    best = np.array(case.ranking[0][1])
    row = best + 0.1
    limit = row @ best - 0.55
    rows = loxia.Rows(row, upper=limit, variables=range(3))
    result = loxia.solve(case.model, method=method, lazy_rows=lambda _: rows)
    expected = next(value for value, point in case.ranking if row @ point <= limit)
    assert result.status == "optimal" and result.objective == approx(expected, rel=2e-5)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("integer", [[True, True], [True, False], [False, False]])
def test_reductions_that_lazy_rows_invalidate_are_off(method, integer):
    """Without the lazy row, each variable could be fixed at its upper bound."""
    model = loxia.Model("maximize")
    model.add_variables(2, lower=0, upper=5, cost=[2, 1], integer=integer)
    result = loxia.solve(model, method=method, lazy_rows=lambda _: loxia.Rows([1, 1], upper=6))
    assert result.status == "optimal" and result.x == approx([5, 1], abs=1e-5)


@pytest.mark.parametrize(
    ("returned", "message"),
    [([(1, 2)], "must give loxia.Rows"), (loxia.Rows([1]), "A has 1 columns")],
)
def test_bad_lazy_rows_are_named(returned, message):
    with pytest.raises(loxia.InputError, match=message):
        loxia.solve(enumerated(0).model, lazy_rows=lambda _: returned)
