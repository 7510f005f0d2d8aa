"""Markdown tables and performance-profile plots."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from .comparison import CATEGORIES, SUBSETS, Comparison, Metric

WIDEST_FACTOR = 16.0
LINE_STYLES = ("-", "--", "-.", ":")


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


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


def plot_profiles(comparison: Comparison, panels: Sequence[Panel], path: Path) -> None:
    """Each curve is the share of instances solved within a factor of the best solver."""
    figure = Figure(figsize=(2.8 * len(panels), 2.7), layout="constrained")
    for place, panel in enumerate(panels, 1):
        axes = figure.add_subplot(1, len(panels), place)
        ratios = comparison.ratios(list(panel.solvers), panel.metric)
        finite = [r for factors in ratios.values() for r in factors if math.isfinite(r)]
        widest = min(WIDEST_FACTOR, 1.1 * max(finite, default=1))
        for k, (solver, factors) in enumerate(ratios.items()):
            steps = sorted({1.0, widest, *(r for r in factors if r < widest)})
            shares = [sum(r <= step for r in factors) / max(1, len(factors)) for step in steps]
            style = LINE_STYLES[k % len(LINE_STYLES)]
            axes.step(steps, shares, style, where="post", label=panel.solvers[solver])
        axes.set(title=panel.title, xlim=(1, widest), ylim=(0, 1.02), xlabel="factor of the best")
        axes.set_ylabel("share of instances" if place == 1 else "")
        axes.legend(loc="lower right")
    # Text stays text, and the same runs give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "loxia"}):
        figure.savefig(path, metadata={"Date": None})
