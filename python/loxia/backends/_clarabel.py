"""Clarabel as the conic solver."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from loxia._constraints import ConeKind
from loxia._errors import InputError
from loxia.backends._conic import (
    ConicProblem,
    ConicSettings,
    ConicSolution,
    ConicSolver,
    ConicStatus,
)
from loxia.backends._layout import Layout, matrix_order
from loxia.backends._support import HeldError, require

# Its upper triangle by columns is our lower triangle by rows.
_MEMBERS: dict[ConeKind, Any] = {
    ConeKind.SECOND_ORDER: np.arange,
    ConeKind.PSD: np.arange,
    ConeKind.EXPONENTIAL: lambda _: (2, 1, 0),
    ConeKind.POWER: np.arange,
}

_STATUSES = {
    "Solved": ConicStatus.OPTIMAL,
    "AlmostSolved": ConicStatus.OPTIMAL,
    "PrimalInfeasible": ConicStatus.INFEASIBLE,
    "AlmostPrimalInfeasible": ConicStatus.INFEASIBLE,
    "DualInfeasible": ConicStatus.UNBOUNDED,
    "AlmostDualInfeasible": ConicStatus.UNBOUNDED,
    "MaxIterations": ConicStatus.LIMIT,
    "MaxTime": ConicStatus.LIMIT,
    "CallbackTerminated": ConicStatus.LIMIT,
}


class Clarabel(ConicSolver):
    """The interior-point solver Clarabel, for all cones. Needs `loxia[clarabel]`.

    Keywords are Clarabel's own settings, and override Loxia's choices.
    """

    def __init__(self, **settings: object) -> None:
        defaults = require("clarabel", "clarabel").DefaultSettings()
        for name in settings:
            if not hasattr(defaults, name):
                raise InputError(f"Clarabel has no setting {name!r}")
        self._settings = settings

    def supports(self, kind: ConeKind) -> bool:
        """Clarabel has every cone."""
        return kind in _MEMBERS

    def solve(self, problem: ConicProblem, settings: ConicSettings) -> ConicSolution:
        """Solves one problem."""
        clarabel = require("clarabel", "clarabel")
        layout = Layout(problem, _MEMBERS)
        solver = clarabel.DefaultSolver(
            sp.csc_matrix((len(problem.c),) * 2),
            problem.c,
            layout.A,
            layout.b,
            _cones(clarabel, problem, layout),
            self._own_settings(clarabel, settings),
        )
        error = HeldError()

        def should_stop(_progress: object) -> bool:
            with error.hold():
                return settings.stop()
            return True

        solver.set_termination_callback(should_stop)
        answer = solver.solve()
        error.release()
        return ConicSolution(
            _STATUSES.get(str(answer.status), ConicStatus.FAILED),
            answer.x,
            layout.restore(answer.s),
            layout.restore(answer.z),
            answer.iterations,
        )

    def _own_settings(self, clarabel: Any, settings: ConicSettings) -> Any:
        values = {
            "verbose": False,
            "max_threads": 1,
            "max_iter": settings.iteration_limit,
            "time_limit": settings.time_limit,
            "tol_feas": settings.tolerance,
            "tol_gap_abs": settings.tolerance,
            "tol_gap_rel": settings.tolerance,
        }
        own = clarabel.DefaultSettings()
        for name, value in (values | self._settings).items():
            setattr(own, name, value)
        return own


def _cones(clarabel: Any, problem: ConicProblem, layout: Layout) -> list[Any]:
    blocks = layout.blocks
    return [
        clarabel.ZeroConeT(problem.zero_rows),
        clarabel.NonnegativeConeT(problem.nonnegative_rows),
        *(clarabel.SecondOrderConeT(block.size) for block in blocks[ConeKind.SECOND_ORDER]),
        *(clarabel.PSDTriangleConeT(matrix_order(block.size)) for block in blocks[ConeKind.PSD]),
        *(clarabel.ExponentialConeT() for _ in blocks[ConeKind.EXPONENTIAL]),
        *(clarabel.PowerConeT(block.exponent) for block in blocks[ConeKind.POWER]),
    ]
