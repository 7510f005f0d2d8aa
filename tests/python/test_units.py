"""The conic forms that CVXPY emits, with their round-off and in raw units, against enumeration."""

from itertools import product

import cvxpy as cp
import numpy as np
import pytest
from pytest import approx

from loxia.cvxpy import LOXIA

# CVXPY multiplies infinite bounds by zero.
pytestmark = pytest.mark.filterwarnings("ignore:invalid value encountered:RuntimeWarning")

BUDGET = 6
POINTS = [np.array(p, dtype=float) for p in product(range(4), repeat=4) if sum(p) == BUDGET]
LIMITS = {"time_limit": 20, "node_limit": 5000}


def solve_over_points(x, objective, constraints=(), origin=0):
    """Minimizes over POINTS moved to `origin`. Returns the value, and the index of the point."""
    box = [x >= origin, x <= origin + 3, cp.sum(x) == BUDGET + 4 * origin]
    problem = cp.Problem(cp.Minimize(objective), [*box, *constraints])
    problem.solve(solver=LOXIA(), **LIMITS)
    assert problem.status == cp.OPTIMAL
    (index,) = (k for k, p in enumerate(POINTS) if np.array_equal(p + origin, np.round(x.value)))
    return problem.solution.opt_val, index


def assert_minimized(x, objective, values, origin=0):
    claimed, index = solve_over_points(x, objective, origin=origin)
    best = approx(min(values), rel=1e-4, abs=0)
    assert values[index] == best
    assert claimed == best


def assert_limited(x, expression, values, rng):
    """Minimizes a linear cost with the expression limited in a clear gap between its values."""
    ranked = np.sort(values)
    gap = 4 + np.argmax(np.diff(ranked[4:16]))
    limit = ranked[gap : gap + 2].mean()
    cost = rng.uniform(1, 5, 4)
    costs = np.where(np.array(values) <= limit, np.array(POINTS) @ cost, np.inf)
    _, index = solve_over_points(x, cost @ x, [expression <= limit])
    assert costs[index] == approx(costs.min(), rel=1e-4)


# Each convex function of a matrix, in CVXPY and in NumPy.
SPECTRAL = {
    "lambda_min": (lambda A: -cp.lambda_min(A), lambda A: -np.linalg.eigvalsh(A)[0]),
    "lambda_max": (cp.lambda_max, lambda A: np.linalg.eigvalsh(A)[-1]),
    "lambda_sum_largest": (
        lambda A: cp.lambda_sum_largest(A, 2),
        lambda A: np.linalg.eigvalsh(A)[-2:].sum(),
    ),
    "matrix_frac": (lambda A: cp.matrix_frac(np.ones(3), A), lambda A: np.linalg.inv(A).sum()),
}


def design(rng, x):
    """A matrix that is symmetric only up to round-off, and its value at each point."""
    V, w = rng.uniform(-1, 1, (4, 3)) + 1.5 * np.eye(4, 3), rng.uniform(0.5, 2, 4)
    matrix = V.T @ cp.diag(cp.multiply(w, x + 0.2)) @ V
    return matrix, [V.T @ np.diag(w * (p + 0.2)) @ V for p in POINTS]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", SPECTRAL)
def test_atoms_whose_conic_form_holds_round_off(name, seed):
    rng = np.random.default_rng(seed)
    x = cp.Variable(4, integer=True)
    matrix, matrices = design(rng, x)
    atom, function = SPECTRAL[name]
    values = [function(A) for A in matrices]
    if seed % 2:
        assert_limited(x, atom(matrix), values, rng)
    else:
        assert_minimized(x, atom(matrix), values)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", SPECTRAL)
def test_a_relaxation_with_round_off_is_as_good_as_every_integer_point(name, seed):
    x = cp.Variable(4)
    matrix, matrices = design(np.random.default_rng(seed), x)
    atom, function = SPECTRAL[name]
    problem = cp.Problem(cp.Minimize(atom(matrix)), [x >= 0, x <= 3, cp.sum(x) == BUDGET])
    problem.solve(solver=LOXIA(), **LIMITS)
    assert problem.status == cp.OPTIMAL
    assert problem.solution.opt_val == approx(function(matrix.value), rel=1e-4)
    assert function(matrix.value) <= min(map(function, matrices)) + 1e-4


def residuals(rng, x, unit=1.0, origin=0):
    """Residuals of a least-squares fit, and their norm at each point."""
    F = rng.normal(size=(6, 4))
    b = F @ rng.uniform(0, 3, 4) + rng.normal(size=6)
    norms = np.array([unit * np.linalg.norm(F @ p - b) for p in POINTS])
    return (unit * F) @ x - unit * (b + origin * F.sum(axis=1)), norms


@pytest.mark.parametrize("unit", [1e-5, 1e-2, 1e4, 1e7])
def test_squares_in_raw_units(unit):
    rng = np.random.default_rng(1)
    x = cp.Variable(4, integer=True)
    misses, norms = residuals(rng, x, unit)
    assert_minimized(x, cp.sum_squares(misses), norms**2)
    assert_limited(x, cp.sum_squares(misses), norms**2, rng)


@pytest.mark.parametrize("unit", [1e-7, 1e6, 1e8])
def test_a_limit_on_a_norm_in_raw_units(unit):
    rng = np.random.default_rng(2)
    x = cp.Variable(4, integer=True)
    misses, norms = residuals(rng, x, unit)
    assert_limited(x, cp.norm(misses), norms, rng)


@pytest.mark.parametrize("origin", [10**5, 10**8])
def test_integers_far_from_the_origin(origin):
    x = cp.Variable(4, integer=True)
    misses, norms = residuals(np.random.default_rng(3), x, origin=origin)
    assert_minimized(x, cp.norm(misses), norms, origin)


@pytest.mark.parametrize("unit", [1e-4, 1e4, 1e7])
def test_reciprocals_in_raw_units(unit):
    weights = np.random.default_rng(4).uniform(1, 9, 4)
    x = cp.Variable(4, integer=True)
    values = [weights @ (1 / (p + 0.3)) for p in POINTS]
    assert_minimized(x, unit * weights @ cp.inv_pos(unit * (x + 0.3)), values)


@pytest.mark.parametrize("level", [-18, 25])
def test_exponentials_in_raw_units(level):
    rates = np.random.default_rng(5).uniform(0.3, 1.5, 4)
    x = cp.Variable(4, integer=True)
    values = [np.exp(level - rates * p).sum() for p in POINTS]
    assert_minimized(x, cp.sum(cp.exp(level - cp.multiply(rates, x))), values)


@pytest.mark.parametrize("unit", [1e-2, 2e2])
def test_a_log_determinant_in_raw_units(unit):
    x = cp.Variable(4, integer=True)
    matrix, matrices = design(np.random.default_rng(6), x)
    D = np.diag([1, unit, unit**2])
    values = [-np.linalg.slogdet(D @ A @ D)[1] for A in matrices]
    assert_minimized(x, -cp.log_det(D @ matrix @ D), values)
