"""Quadratic programs around a planted optimum, with loose limits and in wild units."""

import numpy as np
import pytest

import loxia


def limits_around(random, values):
    """Limits that the values meet, and multipliers of the right sign for the tight ones."""
    count = len(values)
    kind = random.integers(0, 8, count)
    width = random.choice([1, 1, 1e6])
    multipliers = random.random(count) * (random.random(count) < 0.9)
    below = np.where(kind < 5, values - width * random.random(count), -np.inf)
    above = np.where(kind % 2, np.inf, values + width * random.random(count))
    lower = np.where(kind <= 1, values, below)
    upper = np.where((kind == 0) | (kind == 2), values, above)
    return lower, upper, multipliers * ((kind <= 1) * 1.0 - (kind == 2))


def planted(seed):
    """A model and its optimum, which is None if three of its rows contradict each other."""
    random = np.random.default_rng(seed)
    n, m = int(random.integers(2, 30)), int(random.integers(1, 30))
    factor = random.normal(size=(random.choice([1, n // 2 + 1, n + 2]), n))
    hessian = factor.T @ factor
    if random.random() < 0.3:
        hessian = np.diag(random.random(n) * (random.random(n) < 0.7))
    hessian *= 10.0 ** random.choice([0, 0, 0, -4, 4])
    rows = random.normal(size=(m, n)) * (random.random((m, n)) < random.choice([0.2, 1]))
    x = random.normal(size=n) * (random.random(n) < 0.8)
    low, high, y = limits_around(random, rows @ x)
    lower, upper, z = limits_around(random, x)
    cost = rows.T @ y + z - hessian @ x
    is_feasible = random.random() >= 0.1
    if not is_feasible:
        pair = random.normal(size=(2, n))
        rows = np.vstack([rows, pair, pair.sum(0)])
        low = np.r_[low, pair @ x, -np.inf]
        high = np.r_[high, np.inf, np.inf, (pair @ x).sum() - 0.1]

    spread, shift = random.choice([0, 2, 4, 6], 2), random.choice([0, 0, -6, -3, 3, 6], 3)
    units = 10.0 ** (random.uniform(-1, 1, n) * spread[0] + shift[0])
    scales = 10.0 ** (random.uniform(-1, 1, len(rows)) * spread[1] + max(shift[1], -3))
    worth = 10.0 ** shift[2]
    model = loxia.Model()
    model.add_variables(n, lower=lower / units, upper=upper / units, cost=cost * units * worth)
    model.add_rows(scales[:, None] * rows * units, lower=low * scales, upper=high * scales)
    model.add_quadratic_cost(hessian * np.outer(units, units) * worth)
    return model, (x @ hessian @ x / 2 + cost @ x) * worth if is_feasible else None


LEVEL_FAR_OUT = [52, 156, 374, 698, 789, 1201, 1935, 3697, 3848]
NEARLY_FEASIBLE_FAR_OUT = [397, 1476, 1669, 1786]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", LEVEL_FAR_OUT + NEARLY_FEASIBLE_FAR_OUT)
def test_the_solve_is_not_drawn_far_out(seed):
    model, optimum = planted(seed)
    result = loxia.solve(model, verbose=False)
    assert result.status == ("infeasible" if optimum is None else "optimal")
    assert result.objective == (optimum and pytest.approx(optimum, rel=1e-5))


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", [6331, 8297, 10216])
def test_a_point_beside_a_proof_of_infeasibility_is_not_optimal(seed):
    model, optimum = planted(seed)
    assert optimum is None
    assert loxia.solve(model, verbose=False).status in ("infeasible", "numerical_error")
