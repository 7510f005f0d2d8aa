"""The plug-ins through which SCIP reaches a search. Importing this module needs PySCIPOpt."""

from collections.abc import Callable
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_HEURTIMING, SCIP_RESULT, Conshdlr, Eventhdlr, Heur

# After every handler of SCIP's own, so that only integer points within the rows get here.
_LAST = -9_999_998
_EVENTS = (SCIP_EVENTTYPE.PRESOLVEROUND, SCIP_EVENTTYPE.LPSOLVED, SCIP_EVENTTYPE.NODESOLVED)


class _LazyRows(Conshdlr):  # type: ignore[misc]
    search: Callable[[], Any]

    def conscheck(self, _constraints: Any, solution: Any, *_flags: bool) -> dict[str, Any]:
        feasible = self.search().accepts(solution)
        return {"result": SCIP_RESULT.FEASIBLE if feasible else SCIP_RESULT.INFEASIBLE}

    def consenfolp(self, _constraints: Any, _useful: int, infeasible: bool) -> dict[str, Any]:
        if infeasible or self.search().accepts(None):
            return {"result": SCIP_RESULT.FEASIBLE}
        added = self.search().add_waiting()
        return {"result": SCIP_RESULT.CONSADDED if added else SCIP_RESULT.INFEASIBLE}

    def consenfops(
        self, constraints: Any, useful: int, infeasible: bool, too_good: bool
    ) -> dict[str, Any]:
        if too_good:
            return {"result": SCIP_RESULT.DIDNOTRUN}
        return self.consenfolp(constraints, useful, infeasible)

    def conssepalp(self, _constraints: Any, _useful: int) -> dict[str, Any]:
        added = self.search().add_waiting()
        return {"result": SCIP_RESULT.CONSADDED if added else SCIP_RESULT.DIDNOTFIND}

    def conslock(self, _constraint: Any, kind: int, positive: int, negative: int) -> None:
        locks = positive + negative
        for variable in self.search().lazy_variables:
            self.model.addVarLocksType(variable, kind, locks, locks)


class _Progress(Eventhdlr):  # type: ignore[misc]
    search: Callable[[], Any]

    def eventinit(self) -> None:
        for event in _EVENTS:
            self.model.catchEvent(event, self)

    def eventexec(self, _event: Any) -> None:
        self.search().poll()


class _KnownPoints(Heur):  # type: ignore[misc]
    search: Callable[[], Any]

    def heurexec(self, _timing: int, _infeasible: bool) -> dict[str, Any]:
        found = self.search().try_heuristic()
        return {"result": SCIP_RESULT.FOUNDSOL if found else SCIP_RESULT.DIDNOTFIND}


def include_plugins(model: Any, search: Callable[[], Any]) -> None:
    """Connects `model` to whichever search `search` returns while it is being solved."""
    lazy_rows, progress, known_points = _LazyRows(), _Progress(), _KnownPoints()
    lazy_rows.search = progress.search = known_points.search = search
    model.includeConshdlr(
        lazy_rows,
        "loxia",
        "the cones, through lazy rows",
        enfopriority=_LAST,
        chckpriority=_LAST,
        sepafreq=1,
        needscons=False,
    )
    model.includeEventhdlr(progress, "loxia", "progress and limits")
    timing = SCIP_HEURTIMING.BEFORENODE | SCIP_HEURTIMING.DURINGLPLOOP
    model.includeHeur(known_points, "loxia", "points of conic solves", "X", timingmask=timing)
