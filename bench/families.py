"""Groups instances into families, and compares solvers on each."""

from __future__ import annotations

import fnmatch
import re
from collections.abc import Mapping, Sequence

from . import report
from .comparison import Comparison

Patterns = Mapping[str, Sequence[str]]
"""Globs on the names of instances, by family."""


def family_of(instance: str, patterns: Patterns) -> str:
    """The first family with a matching glob, or else the first run of letters in the name."""
    for family, globs in patterns.items():
        if any(fnmatch.fnmatch(instance, glob) for glob in globs):
            return family
    letters = re.search("[A-Za-z]+", instance)
    return letters.group() if letters else instance


def table(comparison: Comparison, patterns: Patterns, shift: float) -> str:
    """With two solvers, the last column is the first one's mean over the second one's."""
    members: dict[str, list[str]] = {}
    for name in comparison.instances:
        members.setdefault(family_of(name, patterns), []).append(name)
    solvers = list(comparison.results)

    def row(title: str, names: Sequence[str]) -> list[str]:
        cells = [title, str(len(names))]
        means = [comparison.mean_seconds(solver, names, shift) for solver in solvers]
        for solver, mean in zip(solvers, means, strict=True):
            cells += [str(sum(comparison.solved(solver, name) for name in names)), f"{mean:.2f} s"]
        if len(solvers) == 2:
            cells.append(f"{means[0] / means[1]:.1f}" if means[1] > 0 else "-")
        return cells

    header = ["Family", "Instances"]
    header += [f"{solver} {column}" for solver in solvers for column in ("solved", "mean")]
    header += [f"{solvers[0]} / {solvers[1]}"] if len(solvers) == 2 else []
    rows = [row(f"`{family}`", names) for family, names in sorted(members.items())]
    return report.table(header, [*rows, row("All", comparison.instances)]) if rows else ""
