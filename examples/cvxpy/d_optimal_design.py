"""Exact D-optimal design: how often to run each candidate experiment, within a budget of runs."""

from itertools import product

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from loxia.cvxpy import LOXIA


def d_optimal_design(candidates: NDArray[np.float64], budget: int) -> NDArray[np.int64]:
    """Maximizes the determinant of the information matrix. Each row is one candidate."""
    runs = cp.Variable(len(candidates), integer=True)
    information = candidates.T @ cp.diag(runs) @ candidates
    problem = cp.Problem(cp.Maximize(cp.log_det(information)), [runs >= 0, cp.sum(runs) == budget])
    problem.solve(solver=LOXIA(), time_limit=60)
    print(f"{problem.status}: log det {problem.value:.4f}")
    return np.array(runs.value.round(), dtype=np.int64)


def main() -> None:
    # A full quadratic response in two factors, each at three levels.
    settings = list(product([-1, 0, 1], repeat=2))
    candidates = np.array([[1, a, b, a * b, a * a, b * b] for a, b in settings], dtype=float)
    runs = d_optimal_design(candidates, budget=13)
    print("runs:", {setting: int(count) for setting, count in zip(settings, runs, strict=True)})


if __name__ == "__main__":
    main()
