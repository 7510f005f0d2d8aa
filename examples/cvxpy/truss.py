"""Truss topology design: the lightest truss of catalogue bars that is stiff under every load."""

from itertools import combinations

import cvxpy as cp
import numpy as np
from numpy.typing import NDArray

from loxia.cvxpy import LOXIA

Array = NDArray[np.float64]
Bar = tuple[int, int]


def geometry(nodes: Array, bars: list[Bar], free: list[int]) -> tuple[Array, Array]:
    """Returns the bars' lengths, and the matrix from the free nodes' displacements to stretches."""
    stretch = np.zeros((len(bars), *nodes.shape))
    lengths = np.array([np.linalg.norm(nodes[j] - nodes[i]) for i, j in bars])
    for k, (i, j) in enumerate(bars):
        stretch[k, j] = (nodes[j] - nodes[i]) / lengths[k]
        stretch[k, i] = -stretch[k, j]
    return lengths, stretch[:, free].reshape(len(bars), -1)


def lightest_truss(
    lengths: Array, stretch: Array, loads: list[Array], compliance: float, largest_area: int
) -> NDArray[np.int64]:
    """Returns each bar's area, a whole number of units; 0 leaves it out. Young's modulus is 1."""
    areas = cp.Variable(len(lengths), integer=True)
    stiffness = stretch.T @ cp.diag(areas / lengths) @ stretch
    constraints = [areas >= 0, areas <= largest_area]
    for load in loads:
        # By the Schur complement, load' stiffness^-1 load <= compliance. Unlike the inverse, this
        # stays valid when nodes drop out of the truss.
        f = load.reshape(-1, 1)
        constraints.append(cp.bmat([[np.array([[compliance]]), f.T], [f, stiffness]]) >> 0)
    problem = cp.Problem(cp.Minimize(lengths @ areas), constraints)
    problem.solve(solver=LOXIA(), time_limit=60)
    print(f"{problem.status}: volume {problem.value:.4f}")
    return np.array(areas.value.round(), dtype=np.int64)


def main() -> None:
    # A cantilever on a grid of 3 by 2 nodes. The two on the left are fixed to a wall.
    nodes = np.array([(x, y) for x in range(3) for y in range(2)], dtype=float)
    free = [2, 3, 4, 5]
    bars = [
        (i, j)
        for i, j in combinations(range(len(nodes)), 2)
        if j in free and np.linalg.norm(nodes[i] - nodes[j]) < 1.5
    ]
    loads = [np.zeros((len(free), 2)) for _ in range(2)]
    loads[0][free.index(4)] = (0, -1)
    loads[1][free.index(5)] = (1, 0)
    areas = lightest_truss(*geometry(nodes, bars, free), loads, compliance=6, largest_area=4)
    print("areas:", {bar: int(area) for bar, area in zip(bars, areas, strict=True) if area})


if __name__ == "__main__":
    main()
