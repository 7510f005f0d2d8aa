"""Sparse logistic regression: the best classifier that uses at most k features."""

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from loxia.cvxpy import LOXIA

Array = NDArray[np.float64]


def sparse_logistic(X: Array, y: Array, k: int, ridge: float = 0.5) -> tuple[Array, float]:
    """Returns the weights and the intercept for labels y of -1 and 1."""
    features = X.shape[1]
    weights = cp.Variable(features)
    intercept = cp.Variable()
    used = cp.Variable(features, boolean=True)
    square = cp.Variable(features)
    constraints = [
        cp.sum(used) <= k,
        # weights^2 <= square * used, which zeroes an unused weight without a guessed big-M.
        cp.SOC(square + used, cp.vstack([2 * weights, square - used])),
    ]
    margins = cp.multiply(y, X @ weights + intercept)
    loss = cp.sum(cp.logistic(-margins)) + ridge * cp.sum(square)
    problem = cp.Problem(cp.Minimize(loss), constraints)
    problem.solve(solver=LOXIA(), time_limit=60)
    print(f"{problem.status}: loss {problem.value:.4f}")
    return np.where(used.value > 0.5, weights.value, 0.0), float(intercept.value)


def main() -> None:
    rng = np.random.default_rng(0)
    X = rng.standard_normal((80, 10))
    score = 2.0 * X[:, 1] - 1.5 * X[:, 4] + 1.5 * X[:, 8]
    y = np.where(score + rng.logistic(size=80) > 0, 1.0, -1.0)
    weights, intercept = sparse_logistic(X, y, k=3)
    print("features:", np.flatnonzero(weights).tolist())
    print(f"training accuracy: {np.mean(np.sign(X @ weights + intercept) == y):.0%}")


if __name__ == "__main__":
    main()
