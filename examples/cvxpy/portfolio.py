"""A portfolio of at most k assets with minimum holdings, along the efficient frontier."""

from collections.abc import Iterable

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from loxia.cvxpy import LOXIA

Array = NDArray[np.float64]


def frontier(
    returns: Array,
    loadings: Array,
    specific_risk: Array,
    k: int,
    risk_limits: Iterable[float],
    smallest: float = 0.05,
    largest: float = 0.4,
) -> list[Array | None]:
    """Returns the weights of highest expected return under each limit; None if there are none.

    The covariance is that of a factor model: loadings loadings' + diag(specific_risk^2).
    """
    weights = cp.Variable(len(returns), nonneg=True)
    held = cp.Variable(len(returns), boolean=True)
    risk_limit = cp.Parameter(nonneg=True)
    risk = cp.norm(cp.hstack([loadings.T @ weights, cp.multiply(specific_risk, weights)]))
    constraints = [
        cp.sum(weights) == 1,
        cp.sum(held) <= k,
        weights >= smallest * held,
        weights <= largest * held,
        risk <= risk_limit,
    ]
    problem = cp.Problem(cp.Maximize(returns @ weights), constraints)
    portfolios = []
    # With a parameter, CVXPY compiles once, and each solve starts from the portfolio before it.
    for risk_limit.value in risk_limits:
        problem.solve(solver=LOXIA(), time_limit=60)
        print(f"risk {risk_limit.value:.0%}: {problem.status}, return {problem.value:.2%}")
        portfolios.append(weights.value)
    return portfolios


def main() -> None:
    rng = np.random.default_rng(0)
    loadings = rng.normal(0.05, 0.05, (25, 3))
    specific_risk = rng.uniform(0.1, 0.25, 25)
    returns = 0.02 + 0.3 * loadings.sum(axis=1) + rng.normal(0, 0.01, 25)
    for weights in frontier(returns, loadings, specific_risk, k=5, risk_limits=[0.1, 0.14, 0.18]):
        if weights is not None:
            print({int(j): round(float(weights[j]), 2) for j in np.flatnonzero(weights > 1e-6)})


if __name__ == "__main__":
    main()
