"""Best-subset regression: the least-squares fit with at most k nonzero coefficients."""

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from loxia.cvxpy import LOXIA

Array = NDArray[np.float64]


def best_subset(X: Array, y: Array, k: int, ridge: float = 0.1) -> Array:
    """Minimizes |X beta - y|^2 + ridge |beta|^2 over the beta with at most k nonzeros."""
    features = X.shape[1]
    beta = cp.Variable(features)
    used = cp.Variable(features, boolean=True)
    square = cp.Variable(features)
    constraints = [
        cp.sum(used) <= k,
        # beta^2 <= square * used. This zeroes an unused coefficient without a guessed big-M, and
        # its relaxation is far tighter.
        cp.SOC(square + used, cp.vstack([2 * beta, square - used])),
    ]
    loss = cp.sum_squares(X @ beta - y) + ridge * cp.sum(square)
    problem = cp.Problem(cp.Minimize(loss), constraints)
    problem.solve(solver=LOXIA(), time_limit=60)
    print(f"{problem.status}: loss {problem.value:.4f}")
    return np.where(used.value > 0.5, beta.value, 0.0)


def main() -> None:
    rng = np.random.default_rng(0)
    X = rng.standard_normal((60, 20))
    truth = np.zeros(20)
    truth[[2, 7, 11, 16]] = [1.5, -2.0, 1.0, 0.8]
    y = X @ truth + 0.5 * rng.standard_normal(60)
    beta = best_subset(X, y, k=4)
    print("features:", np.flatnonzero(beta).tolist())
    print("coefficients:", beta[beta != 0].round(2))


if __name__ == "__main__":
    main()
