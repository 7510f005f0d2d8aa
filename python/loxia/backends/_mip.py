"""The interface of a solver for the outer approximation."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from loxia import _arrays, _core
from loxia._arrays import Vector
from loxia._constraints import (
    Cone,
    ConeArrays,
    RowArrays,
    Rows,
    from_cone_arrays,
    from_row_arrays,
)
from loxia._errors import InputError
from loxia._model import Model, wrap
from loxia.backends._bridge import SolverStatus, require_answer, status_code


@dataclass(frozen=True)
class MipCapabilities:
    """What a `MipSolver` can do beyond solving a MILP."""

    cones: bool = False
    """Second-order and rotated cones, which `outer_model="misocp"` needs."""
    lazy_rows: bool = False
    """`MipCallbacks.lazy_rows`, which the method "mip-driven" needs."""
    starts: bool = False
    """`MipSettings.start`."""


@dataclass(frozen=True, eq=False)
class MipSettings:
    """The settings of one solve. A solver takes the nearest values that it allows."""

    feasibility_tolerance: float
    """Absolute, on the rows as given."""
    integrality_tolerance: float
    rel_gap: float
    """The search may end once it meets either gap."""
    abs_gap: float
    time_limit: float
    """Seconds that are left; may be infinite."""
    node_limit: int | None
    """Nodes that are left."""
    seed: int
    start: Vector | None
    """A point that is feasible to within about 1e-6."""


@dataclass(frozen=True)
class MipCallbacks:
    """What a solver calls during its search, on the thread that called `solve`.

    An exception from one must end the search and leave `solve`.
    """

    stop: Callable[[float, int], bool]
    """Call it often, and after each call of `lazy_rows`, with the bound so far (minus infinity
    without one) and the nodes of this solve. True asks the solver to return at once."""
    lazy_rows: Callable[[ArrayLike], Rows] | None
    """If set, call it with each integer point before accepting it. Add the rows that it returns,
    and accept the point only if there are none. They hold for the whole tree, but may be forgotten:
    they are returned again when needed. Reductions that compare points must be off."""
    heuristic: Callable[[], Vector | None] | None
    """If set, it may be called at any node. It returns a new feasible point, or None."""


MipStatus: TypeAlias = SolverStatus


@dataclass(frozen=True, eq=False)
class MipSolution:
    """The answer of a `MipSolver`.

    "optimal" is to within the gap, and "unbounded" also stands for "unbounded or infeasible".
    "limit" is one of time or nodes, or `stop` returned true.
    """

    status: MipStatus
    bound: float = -math.inf
    """No point is better, the solver's own included."""
    points: Sequence[ArrayLike] = ()
    """The best integer point, then any others that the search met, better ones first."""
    nodes: int = 0


class MipSolver(ABC):
    """A solver for the outer approximation of the methods "iterative" and "mip-driven".

    Loxia checks every point itself. It has to trust the bound, unless a known point refutes it. An
    exception ends the solve and reaches the caller. An instance serves one solve at a time.
    """

    @property
    def name(self) -> str:
        """For messages."""
        return type(self).__name__

    @property
    def capabilities(self) -> MipCapabilities:
        """By default none."""
        return MipCapabilities()

    @abstractmethod
    def load(self, model: Model) -> None:
        """Replaces the solver's model.

        This one minimizes a linear objective, with a constant. Every row has a term. Its cones, if
        any, are second-order and rotated.
        """

    @abstractmethod
    def add(self, rows: Rows, cones: Sequence[Cone]) -> None:
        """Adds to the model between solves. Rows that were lazy come here too."""

    @abstractmethod
    def solve(self, settings: MipSettings, callbacks: MipCallbacks) -> MipSolution:
        """Solves the model as it now stands."""


class MipBridge:
    """A `MipSolver` as the extension module calls it."""

    def __init__(self, solver: MipSolver) -> None:
        if not isinstance(solver, MipSolver):
            raise InputError(
                "mip_solver must be a name or an instance of loxia.backends.MipSolver, such as "
                f"SCIP(), not {solver!r}"
            )
        self._solver = solver
        self._count = 0

    def name(self) -> str:
        return str(self._solver.name)

    def capabilities(self) -> tuple[bool, bool, bool]:
        can = self._solver.capabilities
        return bool(can.cones), bool(can.lazy_rows), bool(can.starts)

    def load(self, core: _core.Model) -> None:
        model = wrap(core)
        self._count = model.num_variables
        self._solver.load(model)

    def add(self, rows: RowArrays, cones: ConeArrays) -> None:
        self._solver.add(from_row_arrays(rows, self._count), from_cone_arrays(cones, self._count))

    def solve(
        self, settings: dict[str, Any], lent: tuple[Any, Any, Any]
    ) -> tuple[int, float, list[Vector], int]:
        stop, lazy_rows, heuristic = lent
        callbacks = MipCallbacks(
            lambda bound, nodes: stop(float(bound), int(nodes)),
            lazy_rows and (lambda x: from_row_arrays(lazy_rows(self._point(x)), self._count)),
            heuristic and (lambda: x if len(x := heuristic()) else None),
        )
        given = self._solver.solve(MipSettings(**settings), callbacks)
        answer = require_answer(self.name(), given, MipSolution)
        points = [self._point(x) for x in answer.points]
        return status_code(answer.status), float(answer.bound), points, int(answer.nodes)

    def _point(self, x: ArrayLike) -> Vector:
        return _arrays.point(f"a point from {self.name()}", x, self._count)
