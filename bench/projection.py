"""Simulates a distributed solve with the driver's own budgets and recalls.

The total search is that of a measured run, whatever the number of workers: points that arrive late
cost no nodes. The driver and the scheduler are never busy.
"""

from __future__ import annotations

import random
import statistics
from dataclasses import dataclass

from loxia.distributed._budget import budget_seconds, least_seconds

# An unfinished subtree comes back in at most this many pieces; real tasks return more.
MOST_PIECES = 32


@dataclass(frozen=True)
class Workload:
    """What a measured run had. Sizes are in seconds of search."""

    ramp_up_seconds: float
    first_subtrees: int
    search_seconds: float
    node_seconds: float
    subtree_seconds: list[float]
    """The search per subtree of each task. Pieces are sized in these proportions."""
    overheads: list[float]
    """Of each task: transport, presolve and the root."""


@dataclass
class _Running:
    subtrees: list[float]
    searches_from: float
    ends: float


def _split(size: float, count: int, load: Workload, rng: random.Random) -> list[float]:
    count = max(1, min(count, int(size / load.node_seconds)))
    weights = rng.choices(load.subtree_seconds, k=count)
    scale = size / sum(weights)
    return [scale * weight for weight in weights]


def _left_over(task: _Running, load: Workload, rng: random.Random) -> list[float]:
    subtrees, seconds = task.subtrees, task.ends - task.searches_from
    while subtrees and subtrees[-1] <= seconds + load.node_seconds:
        seconds -= subtrees.pop()
    if subtrees and seconds > 0:
        pieces = min(MOST_PIECES, 1 + int(seconds / load.node_seconds))
        subtrees += _split(subtrees.pop() - seconds, pieces, load, rng)
    return subtrees


def simulate(load: Workload, workers: int, work_factor: float = 1) -> float:
    """Returns the seconds of the solve, with a search that is `work_factor` times longer."""
    rng = random.Random(0)
    overhead = statistics.median(load.overheads)
    least = max(least_seconds(overhead), 2 * load.node_seconds)
    now = load.ramp_up_seconds
    pool = _split(work_factor * load.search_seconds, load.first_subtrees, load, rng)
    running: list[_Running] = []
    while pool or running:
        sharers = min(workers - len(running), len(pool))
        for k in range(sharers):
            part, start = pool[k::sharers], now + rng.choice(load.overheads)
            budget = max(budget_seconds(overhead, now), least)
            running.append(_Running(part, start, start + min(sum(part), budget)))
        for task in running[: workers - len(running)]:
            task.ends = min(task.ends, max(now, task.searches_from + least))
        first = min(range(len(running)), key=lambda k: running[k].ends)
        now = running[first].ends
        pool = _left_over(running.pop(first), load, rng)
    return now
