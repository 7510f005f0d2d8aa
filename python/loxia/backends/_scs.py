"""SCS as the conic solver."""

import math
import signal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loxia._constraints import ConeKind
from loxia.backends._conic import (
    ConicProblem,
    ConicSettings,
    ConicSolution,
    ConicSolver,
    ConicStatus,
)
from loxia.backends._layout import Layout, matrix_order
from loxia.backends._support import require

# A first-order method rarely gets further than this, however long it runs.
_SMALLEST_TOLERANCE = 1e-9
_ITERATION_LIMIT = 20_000
# SCS takes a time limit of zero for none.
_SHORTEST_TIME_LIMIT = 1e-6

_INTERRUPTED = -5
_STATUSES = {
    1: ConicStatus.OPTIMAL,
    2: ConicStatus.OPTIMAL,  # Inaccurate, as are -6 and -7; Loxia measures by how much.
    -1: ConicStatus.UNBOUNDED,
    -6: ConicStatus.UNBOUNDED,
    -2: ConicStatus.INFEASIBLE,
    -7: ConicStatus.INFEASIBLE,
    _INTERRUPTED: ConicStatus.LIMIT,
}


def _triangle_by_columns(size: int) -> NDArray[np.intp]:
    column, row = np.triu_indices(matrix_order(size))
    return row * (row + 1) // 2 + column


_MEMBERS: dict[ConeKind, Any] = {
    ConeKind.SECOND_ORDER: np.arange,
    ConeKind.PSD: _triangle_by_columns,
    ConeKind.EXPONENTIAL: lambda _: (2, 1, 0),
    ConeKind.POWER: np.arange,
}


class SCS(ConicSolver):
    """The first-order solver SCS, for all cones. Needs `loxia[scs]`.

    Keywords are SCS's own settings, and override Loxia's choices.
    """

    def __init__(self, **settings: object) -> None:
        require("scs", "scs")
        self._settings = settings

    def supports(self, kind: ConeKind) -> bool:
        """SCS has every cone."""
        return kind in _MEMBERS

    def solve(self, problem: ConicProblem, settings: ConicSettings) -> ConicSolution:
        """Solves one problem."""
        layout = Layout(problem, _MEMBERS)
        cones = {
            "z": problem.zero_rows,
            "l": problem.nonnegative_rows,
            "q": [block.size for block in layout.blocks[ConeKind.SECOND_ORDER]],
            "s": [matrix_order(block.size) for block in layout.blocks[ConeKind.PSD]],
            "ep": len(layout.blocks[ConeKind.EXPONENTIAL]),
            "p": [block.exponent for block in layout.blocks[ConeKind.POWER]],
        }
        tolerance = max(settings.tolerance, _SMALLEST_TOLERANCE)
        own: dict[str, object] = {
            "verbose": False,
            "max_iters": _ITERATION_LIMIT,
            "eps_abs": tolerance,
            "eps_rel": tolerance,
            "eps_infeas": tolerance,
        }
        if math.isfinite(settings.time_limit):
            own["time_limit_secs"] = max(settings.time_limit, _SHORTEST_TIME_LIMIT)
        data = {"A": layout.A, "b": layout.b, "c": problem.c}
        answer = require("scs", "scs").SCS(data, cones, **own | self._settings).solve()
        code = answer["info"]["status_val"]
        if code == _INTERRUPTED:
            signal.raise_signal(signal.SIGINT)  # SCS took the Ctrl-C that was meant for us.
        return ConicSolution(
            _STATUSES.get(code, ConicStatus.FAILED),
            answer["x"],
            layout.restore(answer["s"]),
            layout.restore(answer["y"]),
            answer["info"]["iter"],
        )
