"""The interface of a solver for continuous conic problems."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from loxia import _arrays
from loxia._arrays import Indices, Vector
from loxia._constraints import CONE_KINDS, ConeKind
from loxia._errors import InputError
from loxia.backends._bridge import SolverStatus, require_answer, status_code


@dataclass(frozen=True)
class ConicBlock:
    """Consecutive rows of a `ConicProblem` that lie in one cone.

    second_order  (r, t): r >= |t|
    exponential   (r, s, t): r >= s exp(t / s), the reverse of Clarabel's and SCS's order
    power         (p, q, t): p^exponent q^(1 - exponent) >= |t|
    psd           the lower triangle row by row, with the off-diagonal entries times sqrt 2
    """

    kind: ConeKind
    size: int
    """Its number of rows."""
    exponent: float = 0.0


@dataclass(frozen=True, eq=False)
class ConicProblem:
    """Minimize c'x subject to A x + s = b with s in K.

    The dual is to maximize -b'z subject to A'z + c = 0 with z in K*. The rows of K are the zero
    ones, the nonnegative ones, then `cones`; there is at least one.
    """

    c: Vector
    A: sp.csc_array
    b: Vector
    zero_rows: int
    nonnegative_rows: int
    cones: tuple[ConicBlock, ...]


@dataclass(frozen=True)
class ConicSettings:
    """The settings of one conic solve."""

    tolerance: float
    """For the residuals and the gap."""
    time_limit: float
    """Seconds that are left; may be infinite."""
    iteration_limit: int
    """Meant for an interior-point method."""
    stop: Callable[[], bool]
    """True asks the solver to return at once."""


ConicStatus: TypeAlias = SolverStatus


@dataclass(frozen=True, eq=False)
class ConicSolution:
    """The answer of a `ConicSolver`. A vector that it does not have is None.

    optimal     `x`, `s` and `z` solve the problem and its dual
    infeasible  `z` is in K*, with A'z = 0 and b'z < 0
    unbounded   `s` is in K, with A x + s = 0 and c'x < 0
    limit       stopped early; the vectors are the best so far
    failed      numerical trouble; the vectors are the best so far
    """

    status: ConicStatus
    x: ArrayLike | None = None
    s: ArrayLike | None = None
    z: ArrayLike | None = None
    iterations: int = 0


class ConicSolver(ABC):
    """A solver for continuous conic problems.

    Loxia checks every answer itself, so a wrong or inexact one costs time but never makes a result
    false. An exception ends the solve and reaches the caller.
    """

    @property
    def name(self) -> str:
        """For messages."""
        return type(self).__name__

    @abstractmethod
    def supports(self, kind: ConeKind) -> bool:
        """Asked for the kinds of `ConicBlock` only."""

    @abstractmethod
    def solve(self, problem: ConicProblem, settings: ConicSettings) -> ConicSolution:
        """With more than one thread, calls may overlap."""


class ConicBridge:
    """A `ConicSolver` as the extension module calls it."""

    def __init__(self, solver: ConicSolver) -> None:
        if not isinstance(solver, ConicSolver):
            raise InputError(
                "conic_solver must be an instance of loxia.backends.ConicSolver, such as "
                f"Clarabel(), not {solver!r}"
            )
        self._solver = solver

    def name(self) -> str:
        return str(self._solver.name)

    def supports(self, kind: int) -> bool:
        return bool(self._solver.supports(CONE_KINDS[kind]))

    def solve(
        self,
        c: Vector,
        b: Vector,
        matrix: tuple[Vector, Indices, Indices],
        layout: tuple[int, int, list[tuple[int, int, float]]],
        settings: tuple[float, float, int, Callable[[], bool]],
    ) -> tuple[int, Vector, Vector, Vector, int]:
        zero_rows, nonnegative_rows, blocks = layout
        cones = tuple(ConicBlock(CONE_KINDS[kind], size, power) for kind, size, power in blocks)
        A = sp.csc_array(matrix, shape=(len(b), len(c)))
        problem = ConicProblem(c, A, b, zero_rows, nonnegative_rows, cones)
        given = self._solver.solve(problem, ConicSettings(*settings))
        answer = require_answer(self.name(), given, ConicSolution)
        x, s, z = (
            np.empty(0) if vector is None else _arrays.reals("a conic solution", vector).flatten()
            for vector in (answer.x, answer.s, answer.z)
        )
        return status_code(answer.status), x, s, z, int(answer.iterations)
