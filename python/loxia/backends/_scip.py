"""SCIP as the MIP solver."""

import math
from typing import Any

import numpy as np

from loxia._arrays import Vector
from loxia.backends._algebraic import AlgebraicSolver
from loxia.backends._mip import MipCallbacks, MipSettings, MipSolution, MipStatus
from loxia.backends._support import HeldError, require

# SCIP takes smaller numbers for zero.
_SMALLEST_TOLERANCE = 1e-9
_INFINITY = 1e20
_MOST_POINTS = 10

_STATUSES = {
    "optimal": MipStatus.OPTIMAL,
    "gaplimit": MipStatus.OPTIMAL,
    "infeasible": MipStatus.INFEASIBLE,
    "unbounded": MipStatus.UNBOUNDED,
    "inforunbd": MipStatus.UNBOUNDED,
    "unknown": MipStatus.FAILED,
}


class SCIP(AlgebraicSolver):
    """SCIP, for the methods "iterative" and "mip-driven". Needs `loxia[scip]`.

    `parameters` are SCIP's own, such as `{"separating/maxrounds": 0}`, and override Loxia's
    choices.
    """

    def __init__(self, parameters: dict[str, object] | None = None) -> None:
        super().__init__()
        require("pyscipopt", "scip")
        self._parameters = dict(parameters or {})
        self._scip: Any = None
        self._model: Any = None
        self._search: _Search | None = None

    def _reset(self, constant: float) -> None:
        from loxia.backends._scip_plugins import include_plugins

        self._scip = require("pyscipopt", "scip")
        self._model = self._scip.Model()
        self._model.hideOutput()
        self._model.addObjoffset(constant)
        include_plugins(self._model, lambda: self._search)

    def _new_variable(self, lower: float, upper: float, cost: float, integer: bool) -> Any:
        return self._model.addVar(
            vtype="I" if integer else "C",
            lb=lower if lower > -math.inf else None,
            ub=upper if upper < math.inf else None,
            obj=cost,
        )

    def _sum(self, coefficients: list[float], variables: list[Any]) -> Any:
        return self._scip.quicksum(a * x for a, x in zip(coefficients, variables, strict=True))

    def _add_constraint(self, constraint: Any) -> None:
        self._model.addCons(constraint)

    def solve(self, settings: MipSettings, callbacks: MipCallbacks) -> MipSolution:
        """Solves the model as it now stands."""
        self._configure(settings, lazy=callbacks.lazy_rows is not None)
        if settings.start is not None:
            self._model.addSol(self._to_solution(settings.start))
        self._search = _Search(self, callbacks)
        try:
            try:
                self._model.optimizeNogil()
            except Exception:  # PySCIPOpt has no class of its own for an LP that SCIP gives up on.
                self._search.error.release()
                return MipSolution(MipStatus.FAILED)
            self._search.error.release()
            return self._solution()
        finally:
            self._model.freeTransform()
            self._search = None

    def _configure(self, settings: MipSettings, lazy: bool) -> None:
        tolerance = min(settings.feasibility_tolerance, settings.integrality_tolerance)
        values: dict[str, object] = {
            "numerics/feastol": max(tolerance, _SMALLEST_TOLERANCE),
            "limits/gap": min(settings.rel_gap, _INFINITY),
            "limits/absgap": min(settings.abs_gap, _INFINITY),
            "limits/time": min(settings.time_limit, _INFINITY),
            "limits/totalnodes": -1 if settings.node_limit is None else settings.node_limit,
            "randomization/randomseedshift": settings.seed,
            "misc/catchctrlc": False,
        }
        if lazy:
            values["misc/allowstrongdualreds"] = False
            values["misc/allowweakdualreds"] = False
            values["misc/usesymmetry"] = 0
        self._model.setParams(values | self._parameters)

    def _to_solution(self, x: Vector) -> Any:
        solution = self._model.createOrigSol()
        for variable, value in zip(self._variables, self._extended(x), strict=True):
            self._model.setSolVal(solution, variable, value)
        return solution

    def _to_point(self, solution: Any) -> Vector:
        """None stands for the solution of the current node."""
        own = self._variables[: self._count]
        return np.array([self._model.getSolVal(solution, variable) for variable in own])

    def _bound(self) -> float:
        bound = self._model.getDualbound()
        return float(bound) if abs(bound) < _INFINITY else -math.inf

    def _solution(self) -> MipSolution:
        status = _STATUSES.get(self._model.getStatus(), MipStatus.LIMIT)
        bound = math.inf if status == MipStatus.INFEASIBLE else self._bound()
        points = [self._to_point(solution) for solution in self._model.getSols()[:_MOST_POINTS]]
        points = [x for x in points if np.abs(x).max(initial=0.0) < _INFINITY]
        return MipSolution(status, bound, points, self._model.getNTotalNodes())


class _Search:
    """What SCIP's plug-ins do during one solve. An exception interrupts it, and is held."""

    def __init__(self, solver: SCIP, callbacks: MipCallbacks) -> None:
        self.error = HeldError()
        self._solver = solver
        self._model = solver._model
        self._callbacks = callbacks
        self._waiting: list[Any] = []

    @property
    def lazy_variables(self) -> list[Any]:
        """The variables that a lazy row may hold."""
        return [] if self._callbacks.lazy_rows is None else self._solver._variables

    def poll(self) -> None:
        """Reports progress, and interrupts the search if asked to."""
        with self.error.hold():
            solving = self._model.getStageName() == "SOLVING"
            bound = self._solver._bound() if solving else -math.inf
            nodes = self._model.getNTotalNodes() if solving else 0
            if not self.error and not self._callbacks.stop(bound, nodes):
                return
        self._model.interruptSolve()

    def accepts(self, solution: Any) -> bool:
        """Whether no lazy row cuts the solution off. The rows wait for `add_waiting`."""
        if self._callbacks.lazy_rows is None or self.error:
            return True
        accepted = True
        with self.error.hold():
            x = self._solver._to_point(solution)
            if np.abs(x).max(initial=0.0) >= _INFINITY:
                return False
            rows = self._callbacks.lazy_rows(x)
            self._waiting += self._solver._constraints(rows)
            # SCIP's tolerance is relative. A row that it takes to hold would be added for ever.
            activity = rows.A @ x
            violation = np.maximum(rows.lower - activity, activity - rows.upper)
            allowed = self._model.feastol() * np.maximum(1, np.abs(activity))
            accepted = not (violation > allowed).any()
        self.poll()
        return accepted

    def add_waiting(self) -> bool:
        """Adds the rows that came while SCIP could take none, and returns whether any did."""
        waiting, self._waiting = self._waiting, []
        with self.error.hold():
            for constraint in waiting:
                self._model.addCons(constraint, dynamic=True, removable=True)
        return bool(waiting)

    def try_heuristic(self) -> bool:
        """Offers SCIP the newest feasible point, and returns whether it took one."""
        with self.error.hold():
            heuristic = self._callbacks.heuristic
            if heuristic is not None and not self.error and (x := heuristic()) is not None:
                return bool(self._model.trySol(self._solver._to_solution(x), printreason=False))
        return False
