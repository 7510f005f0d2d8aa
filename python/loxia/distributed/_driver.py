"""Hands out subtrees, takes unfinished ones back, and keeps the incumbent and the bound."""

import logging
import math
from dataclasses import dataclass, replace

from loxia import Model, Progress, Result, Status, _core
from loxia._arrays import Vector
from loxia.distributed._budget import Pace, news_value
from loxia.distributed._cluster import Workers
from loxia.distributed._log import Log
from loxia.distributed._settings import Settings
from loxia.distributed._tally import Tally
from loxia.distributed._task import RECALL_ALL, Outcome, Task, after_root, search

_POLL_SECONDS = 0.05
_SECONDS_BETWEEN_ROWS = 2
# How long a solve that must end waits for its tasks. A late one's subtrees stay open.
_GRACE_SECONDS = 2
# These say of a task only that nothing is left to search in its subtrees.
_EXHAUSTED = (Status.OPTIMAL, Status.INFEASIBLE, Status.NUMERICAL_ERROR)
_FATAL = (Status.UNBOUNDED, Status.MEMORY_LIMIT, Status.ITERATION_LIMIT)

_logger = logging.getLogger("loxia.distributed")


@dataclass(frozen=True)
class TaskRecord:
    """What one task did. It is the argument of a debug message; number 0 is the ramp-up."""

    number: int
    given: int
    returned: int
    nodes: int
    overhead: float
    seconds: float
    round_trip: float
    objective: float | None


@dataclass(frozen=True)
class _Loan:
    subtrees: int
    node_limit: float
    sent: float
    news: float


class Driver:
    """Carries on a search that the ramp-up has paused. Bounds are those of the minimization."""

    def __init__(self, model: Model, settings: Settings, log: Log, ramp_up: Outcome) -> None:
        self.tasks = 0
        self._settings = settings
        self._log = log
        self._pool = _core.SubtreePool(ramp_up.checkpoint)
        self._tally = Tally(model, settings.pool_size, ramp_up.result)
        self._pace = Pace(ramp_up)
        self._loans: dict[int, _Loan] = {}
        self._recalled = 0
        self._ending: Status | None = None
        self._ray: Vector | None = None
        self._proved = self._bound_of(ramp_up.result)
        self._reported = self._saved = settings.elapsed()
        self._share_incumbent()

    def finish_ramp_up(self, model: Model, seconds: float) -> None:
        """Searches all subtrees in this process for that long."""
        if seconds > 0 and not self.is_over():
            task = self._lend(0, 1, self._pool.waiting(), seconds)
            options = task.options | {"stop": self._settings.stop}
            self._settle(0, search(model, options, after_root(seconds), task.checkpoint))
        now = self._progress()
        costs = (now.nodes, self._pace.overhead, now.seconds, now.seconds)
        _logger.debug("%s", TaskRecord(0, 1, now.open_nodes, *costs, now.objective))

    def run(self, workers: Workers) -> None:
        while not self.is_over():
            self._hand_out(workers)
            self._collect(workers)
            if self._settings.elapsed() >= self._reported + _SECONDS_BETWEEN_ROWS:
                self._report(f"{len(self._loans)} tasks")
            if self._settings.elapsed() >= self._saved + self._settings.checkpoint_interval:
                self.save()
        workers.order(RECALL_ALL)
        deadline = self._settings.elapsed() + _GRACE_SECONDS
        while self._loans and self._settings.elapsed() < deadline:
            self._collect(workers)

    def save(self) -> None:
        """Writes the user's checkpoint, if there is one. A full disk must not cost the solve."""
        if self._settings.checkpoint:
            try:
                self._pool.save(self._settings.checkpoint)
            except OSError as error:
                self._log.line(f"Warning: no checkpoint was written: {error}")
        self._saved = self._settings.elapsed()

    def result(self) -> Result:
        now = self._progress()
        return replace(
            self._tally.result(), status=self._status(), bound=now.bound, gap=now.gap, ray=self._ray
        )

    def _status(self) -> Status:
        if self._ray is not None:
            return Status.UNBOUNDED
        if self._bound() == math.inf:
            return Status.INFEASIBLE
        if self._pool.closes_gap(self._bound()):
            return Status.OPTIMAL
        return self._ending or Status.NUMERICAL_ERROR

    def _bound(self) -> float:
        self._proved = max(self._proved, self._pool.bound())
        return -math.inf if self._ray is not None else self._proved

    def _bound_of(self, result: Result) -> float:
        if result.bound is None:
            return math.inf if result.status == Status.INFEASIBLE else -math.inf
        return self._tally.sign * result.bound

    def is_over(self) -> bool:
        if not (self._pool.waiting() or self._loans) or self._pool.closes_gap(self._bound()):
            return True
        if self._settings.stop():
            self._ending = self._ending or Status.INTERRUPTED
        elif self._settings.time_left() == 0:
            self._ending = self._ending or Status.TIME_LIMIT
        elif self._tally.nodes >= self._settings.node_limit:
            self._ending = self._ending or Status.NODE_LIMIT
        elif self._settings.is_out_of_memory():
            self._ending = self._ending or Status.MEMORY_LIMIT
        return self._ending is not None

    def _spare_nodes(self) -> float:
        if self._settings.node_limit == math.inf:
            return math.inf
        promised = sum(loan.node_limit for loan in self._loans.values())
        return self._settings.node_limit - self._tally.nodes - promised

    def _hand_out(self, workers: Workers) -> None:
        # A cluster without workers gets a task too, which makes an adaptive one grow.
        idle = max(workers.slots(), 1) - len(self._loans)
        while idle > 0 and self._pool.waiting() and self._spare_nodes() > 0:
            self.tasks += 1
            budget = self._pace.budget_seconds(self._settings.elapsed())
            sharers = min(idle, self._pool.waiting())
            workers.submit(
                self._lend(self.tasks, sharers, self._pace.most_subtrees(budget), budget)
            )
            idle -= 1
        unwanted = [
            number for number, loan in self._loans.items() if self._tally.best() < loan.news
        ]
        if idle > 0 and self._spare_nodes() > 0:
            # The oldest tasks have had the most time to make subtrees for the idle workers.
            unwanted += sorted(self._loans)[:idle]
        self._recalled = max([self._recalled, *unwanted])
        workers.order(self._recalled)

    def _lend(self, number: int, sharers: int, most: int, budget: float) -> Task:
        checkpoint, count = self._pool.lend(number, sharers, most)
        spare = self._spare_nodes()
        nodes = spare if spare == math.inf else math.ceil(spare / sharers)
        news = news_value(self._tally.best(), self._bound())
        self._loans[number] = _Loan(count, nodes, self._settings.elapsed(), news)
        limits = {"node_limit": nodes, "time_limit": self._settings.time_left()}
        options = self._settings.for_tasks | limits
        # With one seed, each task's root would repeat the same search for points.
        options["seed"] = int(float(options["seed"])) ^ number
        # "auto" changes to conic bounds when LPs prove too weak. Not every task need find that out.
        if self._tally.method() == "conic-tree":
            options["method"] = "conic-tree"
        return Task(number, checkpoint, options, budget, self._pace.least_seconds(), news)

    def _collect(self, workers: Workers) -> None:
        for number, outcome in workers.finished(_POLL_SECONDS):
            loan, result = self._loans[number], outcome.result
            costs = (outcome.overhead, outcome.seconds, self._settings.elapsed() - loan.sent)
            returned = self._settle(number, outcome)
            _logger.debug(
                "%s",
                TaskRecord(number, loan.subtrees, returned, result.nodes, *costs, result.objective),
            )

    def _settle(self, number: int, outcome: Outcome) -> int:
        """Returns how many subtrees have come back."""
        result = outcome.result
        returned = 0
        del self._loans[number]
        if result.status in _EXHAUSTED:
            self._pool.close(number, self._bound_of(result))
        else:
            returned = self._pool.take_back(number, outcome.checkpoint)
        if result.status in _FATAL:
            self._ending = self._ending or result.status
        if result.status == Status.UNBOUNDED:
            self._ray = result.ray
        self._pace.record(outcome)
        if (point := self._tally.add(result)) is not None:
            self._share_incumbent()
            self._report("new point")
            if self._settings.on_incumbent is not None:
                self._settings.on_incumbent(point)
        return returned

    def _share_incumbent(self) -> None:
        if self._tally.points:
            self._pool.improve(self._tally.points[0].x, self._tally.best())

    def _progress(self) -> Progress:
        sign, least = self._tally.sign, self._bound()
        objective = self._tally.points[0].objective if self._tally.points else None
        if objective is not None:
            least = min(least, sign * objective)
        bound = sign * least + 0.0 if math.isfinite(least) else None
        gap = None if objective is None or bound is None else _core.relative_gap(objective, bound)
        subtrees = self._pool.waiting() + sum(loan.subtrees for loan in self._loans.values())
        return Progress(
            self._tally.nodes, subtrees, objective, bound, gap, self._settings.elapsed()
        )

    def _report(self, note: str) -> None:
        now = self._progress()
        self._reported = now.seconds
        self._log.row(now, note)
        if self._settings.on_progress is not None:
            self._settings.on_progress(now)
