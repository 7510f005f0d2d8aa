"""ECOS as the conic solver."""

import signal
from typing import Any

import numpy as np

from loxia._constraints import ConeKind
from loxia.backends._conic import (
    ConicProblem,
    ConicSettings,
    ConicSolution,
    ConicSolver,
    ConicStatus,
)
from loxia.backends._layout import Layout
from loxia.backends._support import require

# Its exponential cone is (t, r, s).
_MEMBERS: dict[ConeKind, Any] = {
    ConeKind.SECOND_ORDER: np.arange,
    ConeKind.EXPONENTIAL: lambda _: (2, 0, 1),
}

_INTERRUPTED = -4
_STATUSES = {
    0: ConicStatus.OPTIMAL,
    10: ConicStatus.OPTIMAL,  # Inaccurate, as are 11 and 12; Loxia measures by how much.
    1: ConicStatus.INFEASIBLE,
    11: ConicStatus.INFEASIBLE,
    2: ConicStatus.UNBOUNDED,
    12: ConicStatus.UNBOUNDED,
    -1: ConicStatus.LIMIT,
    _INTERRUPTED: ConicStatus.LIMIT,
}


class ECOS(ConicSolver):
    """The interior-point solver ECOS, for second-order and exponential cones. Needs `loxia[ecos]`.

    Keywords are ECOS's own settings, and override Loxia's choices. It has no time limit, so a
    limit takes effect between its solves.
    """

    def __init__(self, **settings: object) -> None:
        require("ecos", "ecos")
        self._settings = settings

    def supports(self, kind: ConeKind) -> bool:
        """ECOS has neither power nor PSD cones."""
        return kind in _MEMBERS

    def solve(self, problem: ConicProblem, settings: ConicSettings) -> ConicSolution:
        """Solves one problem."""
        layout = Layout(problem, _MEMBERS)
        zero = problem.zero_rows
        cones = {
            "l": problem.nonnegative_rows,
            "q": [block.size for block in layout.blocks[ConeKind.SECOND_ORDER]],
            "e": len(layout.blocks[ConeKind.EXPONENTIAL]),
        }
        own: dict[str, object] = {
            "verbose": False,
            "max_iters": max(settings.iteration_limit, 1),
            "feastol": settings.tolerance,
            "abstol": settings.tolerance,
            "reltol": settings.tolerance,
        }
        equations = (layout.A[:zero], layout.b[:zero]) if zero else ()
        answer = require("ecos", "ecos").solve(
            problem.c, layout.A[zero:], layout.b[zero:], cones, *equations, **own | self._settings
        )
        code = answer["info"]["exitFlag"]
        if code == _INTERRUPTED:
            signal.raise_signal(signal.SIGINT)  # ECOS took the Ctrl-C that was meant for us.
        return ConicSolution(
            _STATUSES.get(code, ConicStatus.FAILED),
            answer["x"],
            layout.restore(np.concatenate([np.zeros(zero), answer["s"]])),
            layout.restore(np.concatenate([answer["y"], answer["z"]])),
            answer["info"]["iter"],
        )
