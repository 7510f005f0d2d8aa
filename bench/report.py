"""Markdown tables and performance-profile plots."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .comparison import CATEGORIES, SUBSETS, Comparison, Metric

WIDEST_FACTOR = 16.0
LOG_TICKS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
LINE_STYLES = ("-", "--", "-.", ":")
# What `count_cells` and `mean_cell` give.
COLUMNS = {
    "co": "Converged, and not excluded",
    "li": "Reached a limit",
    "er": "Crashed, or ended with `numerical_error`",
    "ex": "Excluded for a false claim; the report gives the reason",
    "aco, tco, all": "Shifted geometric means over the instances where all solvers in the table "
    "converge, where this one does, and over all",
}


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def legend(meanings: Mapping[str, str]) -> str:
    """A table that explains the columns of another."""
    return table(["Column", "Meaning"], list(meanings.items()))


def count_cells(comparison: Comparison, solver: str) -> list[str]:
    return [str(len(comparison.having(solver, category))) for category in CATEGORIES]


def mean_header(title: str) -> str:
    return f"{title} ({' / '.join(SUBSETS)})"


def mean_cell(comparison: Comparison, solver: str, group: Sequence[str], metric: Metric) -> str:
    means = comparison.means(solver, group, metric)
    return " / ".join("-" if m is None else f"{abs(m):.{2 if m < 100 else 0}f}" for m in means)


def failures(comparison: Comparison, categories: Sequence[str]) -> str:
    """A table of the runs in these categories, with the reasons; empty without any."""
    rows = [
        [solver, name, category, comparison.reason(solver, name)]
        for solver in comparison.results
        for category in categories
        for name in comparison.having(solver, category)
    ]
    return table(["solver", "instance", "category", "reason"], rows) if rows else ""


@dataclass(frozen=True)
class Panel:
    title: str
    solvers: dict[str, str]  # The label of each in the legend.
    metric: Metric


def _draw_profiles(axes: Axes, comparison: Comparison, panel: Panel, most: float) -> float:
    """Each curve is the share of instances solved within a factor of the best solver.

    Returns the factor at which the curves end, which is `most` at most.
    """
    ratios = comparison.ratios(list(panel.solvers), panel.metric)
    finite = [r for factors in ratios.values() for r in factors if math.isfinite(r)]
    widest = min(most, 1.1 * max(finite, default=1))
    for k, (solver, factors) in enumerate(ratios.items()):
        steps = sorted({1.0, widest, *(r for r in factors if r < widest)})
        shares = [sum(r <= step for r in factors) / max(1, len(factors)) for step in steps]
        style = LINE_STYLES[k % len(LINE_STYLES)]
        axes.step(steps, shares, style, where="post", label=panel.solvers[solver])
    axes.set(title=panel.title, xlim=(1, widest), ylim=(0, 1.02), xlabel="factor of the best")
    axes.legend(loc="lower right")
    return widest


def _save(figure: Figure, path: Path) -> None:
    figure.axes[0].set_ylabel("share of instances")
    # Text stays text, and the same runs give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "loxia"}):
        figure.savefig(path, metadata={"Date": None})


def plot_profiles(comparison: Comparison, panels: Sequence[Panel], path: Path) -> None:
    """Small panels in a row, for solvers that are close."""
    figure = Figure(figsize=(2.8 * len(panels), 2.7), layout="constrained")
    for place, panel in enumerate(panels, 1):
        _draw_profiles(figure.add_subplot(1, len(panels), place), comparison, panel, WIDEST_FACTOR)
    _save(figure, path)


def plot_time_profile(comparison: Comparison, seconds: Metric, path: Path) -> None:
    """All solvers in one panel, with a logarithmic axis that reaches the largest factor."""
    figure = Figure(figsize=(5.6, 3.2), layout="constrained")
    axes = figure.add_subplot()
    axes.set_xscale("log")
    panel = Panel(
        f"seconds, shifted by {seconds.shift:g}", {s: s for s in comparison.results}, seconds
    )
    widest = _draw_profiles(axes, comparison, panel, math.inf)
    ticks = [tick for tick in LOG_TICKS if tick <= widest]
    axes.set_xticks(ticks, labels=[str(tick) for tick in ticks])
    axes.minorticks_off()
    _save(figure, path)
