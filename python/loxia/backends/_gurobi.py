"""Gurobi as the MIP solver."""

import math
import signal
from typing import Any

from loxia.backends._algebraic import AlgebraicSolver
from loxia.backends._mip import MipCallbacks, MipSettings, MipSolution, MipStatus
from loxia.backends._support import HeldError, require

_SMALLEST_TOLERANCE = 1e-9


class Gurobi(AlgebraicSolver):
    """Gurobi, for the methods "iterative" and "mip-driven". Needs `loxia[gurobi]` and a licence.

    Keywords are Gurobi's own parameters, such as `Threads=8` (the default is 1), and override
    Loxia's choices. `env` is a `gurobipy.Env`, for a licence that needs one.
    """

    def __init__(self, *, env: Any = None, **parameters: object) -> None:
        super().__init__()
        require("gurobipy", "gurobi")
        self._env = env
        self._parameters = parameters
        self._gurobi: Any = None
        self._model: Any = None

    def _reset(self, constant: float) -> None:
        self._gurobi = require("gurobipy", "gurobi")
        if self._env is None:
            self._env = self._gurobi.Env(params={"OutputFlag": 0})
        self._model = self._gurobi.Model(env=self._env)
        self._model.ObjCon = constant
        # With one integer it is a MIP whatever follows, and has a MIP's callbacks and attributes.
        self._new_variable(0.0, 0.0, 0.0, True)

    def _new_variable(self, lower: float, upper: float, cost: float, integer: bool) -> Any:
        return self._model.addVar(lower, upper, cost, "I" if integer else "C")

    def _sum(self, coefficients: list[float], variables: list[Any]) -> Any:
        return self._gurobi.LinExpr(coefficients, variables)

    def _add_constraint(self, constraint: Any) -> None:
        self._model.addConstr(constraint)

    def solve(self, settings: MipSettings, callbacks: MipCallbacks) -> MipSolution:
        """Solves the model as it now stands."""
        model = self._model
        self._configure(settings, lazy=callbacks.lazy_rows is not None)
        model.update()
        model.reset()
        if settings.start is not None:
            model.setAttr("Start", self._variables, self._extended(settings.start))
        error = HeldError()
        stopped = False

        def callback(_model: object, where: int) -> None:
            nonlocal stopped
            if not error:
                with error.hold():
                    stopped = self._serve(where, callbacks) or stopped
            if error or stopped:
                model.terminate()

        model.optimize(callback)
        error.release()
        if model.Status == self._gurobi.GRB.INTERRUPTED and not stopped:
            signal.raise_signal(signal.SIGINT)  # Gurobi took the Ctrl-C that was meant for us.
        return self._solution()

    def _configure(self, settings: MipSettings, lazy: bool) -> None:
        values = {
            "OutputFlag": 0,
            "Threads": 1,
            "FeasibilityTol": max(settings.feasibility_tolerance, _SMALLEST_TOLERANCE),
            "IntFeasTol": max(settings.integrality_tolerance, _SMALLEST_TOLERANCE),
            "MIPGap": settings.rel_gap,
            "MIPGapAbs": settings.abs_gap,
            "TimeLimit": settings.time_limit,
            "NodeLimit": math.inf if settings.node_limit is None else settings.node_limit,
            "Seed": settings.seed % self._gurobi.GRB.MAXINT,
            "LazyConstraints": int(lazy),
        }
        for name, value in (values | self._parameters).items():
            self._model.setParam(name, value)

    def _serve(self, where: int, callbacks: MipCallbacks) -> bool:
        """Answers one call from Gurobi, and returns whether to stop."""
        model, codes = self._model, self._gurobi.GRB.Callback
        if where == codes.MIPSOL:
            if callbacks.lazy_rows is not None:
                rows = callbacks.lazy_rows(model.cbGetSolution(self._variables[: self._count]))
                for constraint in self._constraints(rows):
                    model.cbLazy(constraint)
            progress = codes.MIPSOL_OBJBND, codes.MIPSOL_NODCNT
        elif where == codes.MIPNODE:
            if callbacks.heuristic is not None and (x := callbacks.heuristic()) is not None:
                model.cbSetSolution(self._variables, self._extended(x))
            progress = codes.MIPNODE_OBJBND, codes.MIPNODE_NODCNT
        elif where == codes.MIP:
            progress = codes.MIP_OBJBND, codes.MIP_NODCNT
        else:
            return callbacks.stop(-math.inf, 0)
        bound, nodes = (model.cbGet(code) for code in progress)
        return callbacks.stop(self._finite(bound), int(nodes))

    def _finite(self, bound: float) -> float:
        """Infeasibility is reported by the status alone, never by a bound on the way."""
        return bound if abs(bound) < self._gurobi.GRB.INFINITY else -math.inf

    def _solution(self) -> MipSolution:
        model, codes = self._model, self._gurobi.GRB
        nodes = int(model.NodeCount)
        if model.Status == codes.INFEASIBLE:
            return MipSolution(MipStatus.INFEASIBLE, math.inf, (), nodes)
        points = []
        for k in range(model.SolCount):
            model.Params.SolutionNumber = k
            points.append(model.getAttr("Xn", self._variables[: self._count]))
        if model.Status in (codes.UNBOUNDED, codes.INF_OR_UNBD):
            return MipSolution(MipStatus.UNBOUNDED, -math.inf, points, nodes)
        if model.Status in (codes.NUMERIC, codes.SUBOPTIMAL):
            return MipSolution(MipStatus.FAILED, -math.inf, points, nodes)
        status = MipStatus.OPTIMAL if model.Status == codes.OPTIMAL else MipStatus.LIMIT
        return MipSolution(
            status, self._finite(getattr(model, "ObjBound", -math.inf)), points, nodes
        )
