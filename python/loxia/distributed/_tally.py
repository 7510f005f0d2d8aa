"""The sum of the tasks' results."""

import math
from collections import Counter
from dataclasses import replace

import numpy as np

from loxia import Model, Result, Solution, Statistic, check


class Tally:
    """The best points and the work of several solves of one model."""

    def __init__(self, model: Model, pool_size: int, first: Result) -> None:
        self.sign = 1 if model.sense == "minimize" else -1
        self.points = list(first.pool)
        """Best first, each with different integer values."""
        self.nodes = first.nodes
        self._model = model
        self._integer = model.integer
        self._pool_size = pool_size
        self._first = first
        self._methods = Counter([first.method])
        self._subproblems = first.subproblems
        self._statistics = {(entry.group, entry.name): entry for entry in first.statistics}

    def add(self, result: Result) -> Solution | None:
        """Returns the best point if it is new."""
        self.nodes += result.nodes
        self._methods[result.method] += 1
        self._subproblems += result.subproblems
        for entry in result.statistics:
            known = self._statistics.get((entry.group, entry.name))
            self._statistics[entry.group, entry.name] = _sum(known, entry) if known else entry

        best = self.points[0] if self.points else None
        distinct: dict[bytes, Solution] = {}
        for point in sorted([*self.points, *result.pool], key=lambda p: self.sign * p.objective):
            distinct.setdefault((np.round(point.x[self._integer]) + 0.0).tobytes(), point)
        self.points = list(distinct.values())[: self._pool_size]
        return self.points[0] if self.points and self.points[0] is not best else None

    def best(self) -> float:
        """Returns the best value of the minimization, or infinity without a point."""
        return self.sign * self.points[0].objective if self.points else math.inf

    def method(self) -> str:
        """Returns the method that most solves ended with."""
        return self._methods.most_common(1)[0][0]

    def result(self) -> Result:
        """Returns the first result, with the points and the work of all."""
        result = replace(
            self._first,
            method=self.method(),
            nodes=self.nodes,
            subproblems=self._subproblems,
            statistics=tuple(self._statistics.values()),
            duals=None,
        )
        if not self.points:
            return result
        best = self.points[0]
        verdict = check(self._model, best.x)
        if not verdict.feasible:
            raise RuntimeError(
                f"a worker's point violates {verdict.worst}; does it run another Loxia?"
            )
        return replace(
            result,
            objective=best.objective,
            x=best.x,
            violations=verdict.violations,
            pool=tuple(self.points),
        )


def _sum(a: Statistic, b: Statistic) -> Statistic:
    return Statistic(
        a.group, a.name, a.calls + b.calls, a.successes + b.successes, a.seconds + b.seconds
    )
