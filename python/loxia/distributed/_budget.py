"""How long a task searches, and how many subtrees it gets."""

import math

from loxia.distributed._task import Outcome

# A budget is this share of the solve so far, within limits. Short ones spread points and good
# subtrees sooner, and long ones waste less on the root and on finding cuts again.
_ELAPSED_SHARE = 0.2
_LEAST_SECONDS = 1.0
_MOST_SECONDS = 60.0
_OVERHEADS_PER_BUDGET = 20
_LEAST_SECONDS_BEFORE_RECALL = 0.1
# A task gets no more subtrees than it can give this many nodes each.
_NODES_PER_SUBTREE = 4
_NEWEST_WEIGHT = 0.25
# A point that closes this share of the gap is worth starting the running tasks again.
_NEWS_SHARE = 0.1


def budget_seconds(overhead: float, elapsed: float) -> float:
    """Returns how long a task searches if it is not recalled."""
    usual = min(max(_ELAPSED_SHARE * elapsed, _LEAST_SECONDS), _MOST_SECONDS)
    return max(usual, _OVERHEADS_PER_BUDGET * overhead)


def least_seconds(overhead: float) -> float:
    """Returns how long a task searches before it follows a recall."""
    return max(overhead, _LEAST_SECONDS_BEFORE_RECALL)


def news_value(best: float, bound: float) -> float:
    """Returns the value below which a point should reach all tasks at once."""
    return best if best == math.inf else best - _NEWS_SHARE * (best - bound)


class Pace:
    """Moving averages of what tasks cost, and the budgets that follow from them."""

    def __init__(self, first: Outcome) -> None:
        self.overhead = first.overhead
        self._nodes = float(max(first.result.nodes, 1))
        self._search_seconds = max(first.seconds - first.overhead, _LEAST_SECONDS_BEFORE_RECALL)
        self._patience = 1.0

    def record(self, outcome: Outcome) -> None:
        result = outcome.result
        self.overhead += _NEWEST_WEIGHT * (outcome.overhead - self.overhead)
        self._nodes += _NEWEST_WEIGHT * (result.nodes - self._nodes)
        searched = max(outcome.seconds - outcome.overhead, 0)
        self._search_seconds += _NEWEST_WEIGHT * (searched - self._search_seconds)
        # An unfinished node is lost, and so is an unfinished search for a ray. Budgets grow until
        # the slowest of them fits.
        if outcome.paused and (result.nodes <= 1 or result.bound is None):
            self._patience = max(self._patience, 2 * searched / least_seconds(self.overhead))

    def least_seconds(self) -> float:
        return self._patience * least_seconds(self.overhead)

    def budget_seconds(self, elapsed: float) -> float:
        return max(budget_seconds(self.overhead, elapsed), self.least_seconds())

    def most_subtrees(self, budget: float) -> int:
        seconds = max(self._search_seconds, _LEAST_SECONDS_BEFORE_RECALL)
        return 1 + int(self._nodes * budget / seconds / _NODES_PER_SUBTREE)
