"""Classifies runs and compares solvers, as in section 6.1 of Coey, Lubin and Vielma."""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from .runner import Results, Run

CATEGORIES = ("co", "li", "er", "ex")
SUBSETS = ("aco", "tco", "all")
# The gap of an optimal run, with room for solvers that define it a little differently.
RELATIVE_GAP = 1.1e-5
ABSOLUTE_GAP = 1e-8
# Feasibility tolerances alone can move an objective value by about this much.
RELATIVE_AGREEMENT = 5e-4
ABSOLUTE_AGREEMENT = 1e-6


@dataclass(frozen=True)
class Metric:
    field: str  # Of `Run`.
    shift: float


SECONDS = Metric("seconds", 10)
SUBPROBLEMS = Metric("subproblems", 1)
ITERATIONS = Metric("iterations", 1)
NODES = Metric("nodes", 10)


def shifted_geometric_mean(values: Sequence[float], shift: float) -> float | None:
    return statistics.geometric_mean(v + shift for v in values) - shift if values else None


def _is_clearly_less(a: float, b: float) -> bool:
    return a < b - RELATIVE_AGREEMENT * abs(b) - ABSOLUTE_AGREEMENT


def _own_inconsistency(run: Run) -> str:
    if run.objective is None or run.bound is None:
        return "optimal without a point and a bound"
    if run.fault and not run.own_tolerances:
        return run.fault
    if abs(run.objective - run.bound) > RELATIVE_GAP * abs(run.objective) + ABSOLUTE_GAP:
        return f"the gap from {run.objective:.9g} to {run.bound:.9g} is open"
    return ""


def exclusion(run: Run, runs: Sequence[Run]) -> str:
    """Why the run's claim is false, given all runs on its instance; empty if it stands."""
    points = [r.objective for r in runs if r.objective is not None and not r.fault]
    optima = [
        r.objective
        for r in runs
        if r.status == "optimal" and r.objective is not None and not _own_inconsistency(r)
    ]
    if (run.status == "infeasible" and points) or (run.status == "unbounded" and optima):
        return f"it claims {run.status}"
    if run.status != "optimal":
        return ""
    if run.objective is None or _own_inconsistency(run):
        return _own_inconsistency(run)

    def agrees(a: float, b: float) -> bool:
        return not _is_clearly_less(min(a, b), max(a, b))

    usual = statistics.median_low(optima)
    if sum(agrees(usual, value) for value in optima) > max(1, len(optima) / 2):
        return "" if agrees(usual, run.objective) else f"most solvers find {usual:.9g}"
    if points and _is_clearly_less(min(points), run.objective):
        return f"a feasible point has the value {min(points):.9g}"
    return ""


def category(run: Run, runs: Sequence[Run]) -> str:
    """Converged, reached a limit, ended in an error, or excluded."""
    if exclusion(run, runs):
        return "ex"
    if run.status in ("optimal", "infeasible", "unbounded"):
        return "co"
    return "li" if run.status.endswith("_limit") else "er"


class Comparison:
    """Solvers on the instances that all of them support. The first has run on all."""

    def __init__(self, results: Results, time_limit: float) -> None:
        self.results = results
        self.time_limit = time_limit
        names = list(next(iter(results.values())))
        self._runs = {
            name: [runs[name] for runs in results.values() if name in runs] for name in names
        }
        self.instances = [
            name for name in names if all(r.status != "unsupported" for r in self._runs[name])
        ]
        self.unsupported = len(names) - len(self.instances)

    def having(self, solver: str, wanted: str) -> list[str]:
        """The instances on which the solver falls in this category."""
        runs = self.results[solver]
        ran = (name for name in self.instances if name in runs)
        return [name for name in ran if category(runs[name], self._runs[name]) == wanted]

    def solved(self, solver: str, instance: str) -> bool:
        return category(self.results[solver][instance], self._runs[instance]) == "co"

    def charged_seconds(self, solver: str, instance: str) -> float:
        """A run that does not converge counts as the limit, however early it ends."""
        seconds = self.results[solver][instance].seconds
        return seconds if seconds is not None and self.solved(solver, instance) else self.time_limit

    def mean_seconds(self, solver: str, instances: Sequence[str], shift: float) -> float:
        charged = [self.charged_seconds(solver, name) for name in instances]
        return max(shifted_geometric_mean(charged, shift) or 0, 0)

    def reason(self, solver: str, instance: str) -> str:
        run = self.results[solver][instance]
        return exclusion(run, self._runs[instance]) or f"{run.status} {run.fault}".strip()

    def value(self, solver: str, instance: str, metric: Metric) -> float | None:
        """A missing time counts as the limit."""
        value: float | None = getattr(self.results[solver][instance], metric.field)
        return self.time_limit if value is None and metric.field == SECONDS.field else value

    def means(self, solver: str, group: Sequence[str], metric: Metric) -> list[float | None]:
        """Over the instances where all of the group converge, where this solver does, and all."""
        common = set(self.instances).intersection(*(self.having(other, "co") for other in group))
        means = []
        for names in (sorted(common), self.having(solver, "co"), self.instances):
            values = [v for name in names if (v := self.value(solver, name, metric)) is not None]
            means.append(shifted_geometric_mean(values, metric.shift))
        return means

    def ratios(self, group: Sequence[str], metric: Metric) -> dict[str, list[float]]:
        """For each solver, its sorted factors over the best, on the instances that any solves."""
        costs: dict[str, dict[str, float]] = {solver: {} for solver in group}
        for solver in group:
            for name in self.having(solver, "co"):
                if (value := self.value(solver, name, metric)) is not None:
                    costs[solver][name] = value + metric.shift
        best = {
            name: min(known.get(name, math.inf) for known in costs.values())
            for name in set().union(*costs.values())
        }
        return {
            solver: sorted(known.get(name, math.inf) / least for name, least in best.items())
            for solver, known in costs.items()
        }
