"""One task: a solve that resumes a checkpoint, searches for a while, and returns a checkpoint."""

import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from distributed import Variable

import loxia
from loxia import Model, Progress, Result, Solution

RECALL_ALL = -1
"""The order to stop at once. Any other order recalls the tasks with numbers up to it."""

# Each poll is a round trip to the scheduler.
_POLLS_PER_BUDGET = 50
_LEAST_POLL_SECONDS = 0.05
_MOST_POLL_SECONDS = 0.5


@dataclass(frozen=True)
class Task:
    """Subtrees to search. The seconds count from the end of the root, which each task repeats."""

    number: int
    checkpoint: bytes
    options: dict[str, Any]
    budget: float
    least_seconds: float
    """An ordinary recall waits for this long, so that the task is worth its overhead."""
    news: float = -math.inf
    """A point below this value of the minimization recalls the task, so that others get it soon."""


@dataclass(frozen=True)
class Outcome:
    """What a solve with a budget ended with. The result speaks of its own subtrees only."""

    result: Result
    checkpoint: bytes
    overhead: float
    """Seconds until the root was solved."""
    seconds: float
    paused: bool
    """The budget or a recall ended it."""


def after_root(allowed: float) -> Callable[[float | None], bool]:
    """Returns the `pause` of a search that may go on for this many seconds."""
    return lambda searched: searched is not None and searched >= allowed


def search(
    model: Model,
    options: dict[str, Any],
    pause: Callable[[float | None], bool],
    resumed: bytes | None = None,
) -> Outcome:
    """Solves until `pause` holds for the seconds since the root, which are None before it."""
    began = time.monotonic()
    root_ended: float | None = None
    paused = False
    on_progress, stop = options.get("on_progress"), options.get("stop")

    def note(progress: Progress) -> None:
        nonlocal root_ended
        if root_ended is None and progress.nodes > 0:
            root_ended = time.monotonic()
        if on_progress is not None:
            on_progress(progress)

    def poll() -> bool:
        nonlocal paused
        if stop is not None and stop():
            return True
        paused = paused or pause(None if root_ended is None else time.monotonic() - root_ended)
        return paused

    with tempfile.TemporaryDirectory(prefix="loxia-") as folder:
        given, left = Path(folder, "given"), Path(folder, "left")
        own: dict[str, Any] = {"checkpoint": str(left), "on_progress": note, "stop": poll}
        if resumed is not None:
            given.write_bytes(resumed)
            own["resume"] = str(given)
        result = loxia.solve(model, **options | own)
        checkpoint = left.read_bytes()
    ended = time.monotonic()
    return Outcome(result, checkpoint, (root_ended or ended) - began, ended - began, paused)


def search_subtrees(model: Model, task: Task, channel: str) -> Outcome:
    """Runs on a worker. `channel` names the Dask variable that holds the driver's order."""
    orders = Variable(channel)
    interval = min(max(_LEAST_POLL_SECONDS, task.budget / _POLLS_PER_BUDGET), _MOST_POLL_SECONDS)
    polled = -math.inf
    order = 0
    sign = 1 if model.sense == "minimize" else -1
    has_news = False

    def note(point: Solution) -> None:
        nonlocal has_news
        has_news = sign * point.objective < task.news

    def pause(searched: float | None) -> bool:
        nonlocal polled, order
        if time.monotonic() >= polled + interval:
            try:
                order = orders.get(timeout=_LEAST_POLL_SECONDS)
            except TimeoutError:  # The driver has left, and deleted the variable.
                order = RECALL_ALL
            polled = time.monotonic()
        if order == RECALL_ALL:
            return True
        recalled = has_news or task.number <= order
        return after_root(task.least_seconds if recalled else task.budget)(searched)

    return search(model, task.options | {"on_incumbent": note}, pause, task.checkpoint)
