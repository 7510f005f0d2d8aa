"""What each technique is worth: the default run beside one with the technique switched off."""

from __future__ import annotations

import json
import statistics
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from . import report
from .comparison import NODES, Comparison, category
from .instances import name_of
from .runner import Journal, Loxia, Results, Run

DEFAULT = "default"
OTHERS = "others"
# These steer the tree, which they can do without a success, and some have no counter.
STEERING_GROUP = "search"
# A technique that took this share of a run in vain is rerun to show what it costs.
COSTLY_SHARE = 0.1

LEGEND = report.legend(
    {
        "Solved": "Of the instances that were rerun, all of which the default solves",
        "Time ratio": "The geometric mean over those of the shifted time without the technique, "
        "over that with it. An unsolved run counts as the limit",
        "Node ratio": "The same for nodes, over the reruns that are solved",
        "Hurt most": "The instance with the largest time ratio",
    }
)

Groups = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Switch:
    """Techniques that are switched off together: one row of the table."""

    label: str
    names: tuple[str, ...]
    steers: bool

    def may_matter(self, default: Run) -> bool:
        """Whether the default run gives a reason to run again without these."""
        counters = [default.techniques.get(name, (0, 0)) for name in self.names]
        return (
            any(successes for successes, _ in counters)
            or sum(seconds for _, seconds in counters) > COSTLY_SHARE * (default.seconds or 0)
            or (self.steers and (default.nodes or 0) > 1)
        )


def solver_groups(binary: Path) -> Groups:
    """The techniques of the binary, by group. A name that two share counts in its first group."""
    command = [str(binary.resolve()), "techniques", "--json"]
    said = subprocess.run(command, capture_output=True, text=True, check=False)
    if said.returncode != 0:
        raise ValueError(f"{binary} does not list its techniques")
    group_of: dict[str, str] = {}
    for technique in json.loads(said.stdout):
        group_of.setdefault(technique["name"], technique["group"])
    groups: dict[str, list[str]] = {}
    for name, group in group_of.items():
        groups.setdefault(group, []).append(name)
    return groups


def switches(wanted: Sequence[str], groups: Groups) -> list[Switch]:
    """Each text is a technique, a group, LABEL=NAME,NAME..., or OTHERS for all that none names."""
    singles = {name: [name] for names in groups.values() for name in names}
    known = {**singles, **groups}
    rows: dict[str, tuple[str, ...]] = {}
    named: set[str] = set()
    for text in (text for text in wanted if text != OTHERS):
        label, _, listed = text.partition("=")
        parts = (listed or label).split(",")
        if unknown := [part for part in parts if part not in known]:
            raise ValueError(
                f"--off {text}: '{unknown[0]}' is no group ({', '.join(groups)}) "
                f"and no technique ({', '.join(singles)})"
            )
        if not label or label in (DEFAULT, *rows) or (listed and label in known):
            raise ValueError(f"--off {text}: each row needs a label of its own")
        rows[label] = tuple(name for part in parts for name in known[part])
        named.update(parts)
    if OTHERS in wanted:
        rows |= {name: (name,) for name in singles if name not in named}
    steering = set(groups[STEERING_GROUP])
    return [Switch(label, names, not steering.isdisjoint(names)) for label, names in rows.items()]


def run(
    journal: Journal, binary: Path, paths: Sequence[Path], rows: Sequence[Switch], slowest: float
) -> Results:
    """The default runs, and by label those reruns that can tell something."""
    by_default = journal.run({DEFAULT: (Loxia(binary), paths)})
    runs = by_default[DEFAULT]
    quick = [path for path in paths if _is_quick(runs[name_of(path)], slowest)]
    plan = {
        row.label: (
            Loxia(binary, ("--disable", ",".join(row.names))),
            [path for path in quick if row.may_matter(runs[name_of(path)])],
        )
        for row in rows
    }
    return {DEFAULT: {name_of(path): runs[name_of(path)] for path in quick}} | journal.run(plan)


def _is_quick(default: Run, slowest: float) -> bool:
    return category(default, [default]) == "co" and (default.seconds or 0) <= slowest


def _row(comparison: Comparison, label: str, shift: float) -> tuple[float, list[str]]:
    """The product of the time ratios, by which rows are ranked, and the cells."""
    runs, defaults = comparison.results[label], comparison.results[DEFAULT]
    before = {name: comparison.charged_seconds(DEFAULT, name) for name in runs}
    after = {name: comparison.charged_seconds(label, name) for name in runs}
    times = {name: (after[name] + shift) / (before[name] + shift) for name in runs}
    solved = [name for name in runs if comparison.solved(label, name)]
    nodes = [
        ((runs[name].nodes or 0) + NODES.shift) / ((defaults[name].nodes or 0) + NODES.shift)
        for name in solved
    ]
    worst = max(times, key=times.__getitem__)
    ending = f"{after[worst]:.2f} s" if worst in solved else "unsolved"
    mean = statistics.geometric_mean(times.values())
    return mean ** len(runs), [
        f"`{label}`",
        f"{len(solved)} of {len(runs)}",
        f"{mean:.2f}",
        f"{statistics.geometric_mean(nodes):.2f}" if nodes else "-",
        f"`{worst}`: {before[worst]:.2f} s to {ending}" if times[worst] > 1 else "-",
    ]


def sections(comparison: Comparison, rows: Sequence[Switch], shift: float) -> list[str]:
    """The Markdown for the results of `run`, with the largest loss over all instances first."""
    tried = [row.label for row in rows if comparison.results[row.label]]
    ranked = sorted((_row(comparison, label, shift) for label in tried), reverse=True)
    header = ["Switched off", "Solved", "Time ratio", "Node ratio", "Hurt most"]
    notes = [
        f"`{row.label}` is {_listed(row.names)}.\n" for row in rows if row.names != (row.label,)
    ]
    if idle := [row.label for row in rows if row.label not in tried]:
        notes.append(f"No default run gave a reason to rerun without {_listed(idle)}.\n")
    table = report.table(header, [cells for _, cells in ranked])
    return [table, *notes, report.failures(comparison, ["er", "ex"])]


def _listed(names: Sequence[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)
