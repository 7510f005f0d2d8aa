"""The rows of a conic problem in the order that another solver wants."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from loxia._arrays import Vector
from loxia._constraints import ConeKind
from loxia.backends._conic import ConicBlock, ConicProblem


def matrix_order(size: int) -> int:
    """Returns the n with n (n + 1) / 2 = size."""
    return math.isqrt(2 * size)


class Layout:
    """A problem with its cones grouped by kind, and their members rearranged.

    `members` lists the kinds in the solver's order. For each it has a function from a block's
    size to the positions in that block of the solver's members.
    """

    def __init__(
        self, problem: ConicProblem, members: Mapping[ConeKind, Callable[[int], ArrayLike]]
    ) -> None:
        linear = problem.zero_rows + problem.nonnegative_rows
        self.blocks: dict[ConeKind, list[ConicBlock]] = {kind: [] for kind in members}
        rows: dict[ConeKind, list[NDArray[np.intp]]] = {kind: [] for kind in members}
        first = linear
        for block in problem.cones:
            self.blocks[block.kind].append(block)
            rows[block.kind].append(first + np.asarray(members[block.kind](block.size)))
            first += block.size
        self._order = np.concatenate([np.arange(linear), *(r for k in members for r in rows[k])])
        # The solvers want the older matrix class, with sorted indices.
        self.A = sp.csc_matrix(problem.A[self._order])
        self.A.sort_indices()
        self.b = problem.b[self._order]

    def restore(self, vector: ArrayLike) -> Vector:
        """Returns the solver's slacks or multipliers in the problem's own order."""
        restored = np.empty(len(self._order))
        restored[self._order] = vector
        return restored
