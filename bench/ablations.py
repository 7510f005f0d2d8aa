"""The three ablations of section 6.3 of Coey, Lubin and Vielma."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from . import report
from .comparison import CATEGORIES, ITERATIONS, NODES, SUBPROBLEMS, Comparison, Metric
from .runner import Loxia

METHODS = {"iterative": ITERATIONS, "mip-driven": NODES}
"""With the measure of each one's work."""

LEGEND = report.legend(
    {
        **report.COLUMNS,
        "co by tree": "Of the converged runs, those that Loxia's tree finished for the MIP solver",
        "iterations or nodes": "MILP solves for `iterative`, and nodes for `mip-driven`",
        "paper": "The counts that Coey, Lubin and Vielma report, on their 95 instances",
    }
)

Counts = tuple[int, int, int, int]


@dataclass(frozen=True)
class Variant:
    arguments: str
    paper: tuple[Counts, Counts]  # co, li, er and ex of its 95 instances, for each of METHODS.


@dataclass(frozen=True)
class Ablation:
    name: str
    title: str
    variants: dict[str, Variant]
    plotted: tuple[str, str]

    def label(self, method: str, variant: str) -> str:
        return f"{method} {self.name} {variant}"


CERTIFICATES_ONLY = Variant("--cuts c", ((72, 1, 21, 1), (76, 0, 18, 1)))
ABLATIONS = (
    Ablation(
        "cuts",
        "Cut types",
        {
            "c": CERTIFICATES_ONLY,
            "cs": Variant("--cuts cs", ((88, 1, 3, 3), (88, 0, 5, 2))),
            "ics": Variant("--cuts ics", ((89, 2, 0, 4), (92, 0, 1, 2))),
            "is": Variant("--cuts is", ((84, 1, 0, 10), (84, 1, 0, 10))),
        },
        plotted=("ics", "is"),
    ),
    Ablation(
        "disaggregation",
        "Disaggregation",
        {
            "off": Variant("--cuts c --disaggregate=off", ((33, 10, 52, 0), (51, 3, 41, 0))),
            "on": CERTIFICATES_ONLY,
        },
        plotted=("on", "off"),
    ),
    Ablation(
        "scaling",
        "Certificate scaling",
        {
            "off": Variant(
                "--cuts c --lp-tolerance 1e-6 --scale-certificates=off",
                ((63, 1, 28, 3), (60, 0, 30, 5)),
            ),
            "on": Variant("--cuts c --lp-tolerance 1e-6", ((69, 1, 22, 3), (67, 0, 26, 2))),
        },
        plotted=("on", "off"),
    ),
)


def solvers(binary: Path) -> dict[str, Loxia]:
    return {
        ablation.label(method, name): Loxia(binary, ("--method", method, *v.arguments.split()))
        for ablation in ABLATIONS
        for method in METHODS
        for name, v in ablation.variants.items()
    }


def _handed_over(comparison: Comparison, solver: str) -> int:
    """How many converged only after Loxia's own tree took over."""
    runs = comparison.results[solver]
    return sum("+" in runs[name].method for name in comparison.having(solver, "co"))


def _table(comparison: Comparison, ablation: Ablation, seconds: Metric) -> str:
    group = [ablation.label(method, name) for method in METHODS for name in ablation.variants]
    rows = []
    for k, (method, work) in enumerate(METHODS.items()):
        for name, variant in ablation.variants.items():
            solver = ablation.label(method, name)
            cells = [method, name, *report.count_cells(comparison, solver)]
            cells.append(str(_handed_over(comparison, solver)))
            cells += [
                report.mean_cell(comparison, solver, group, metric)
                for metric in (seconds, SUBPROBLEMS, work)
            ]
            rows.append([*cells, " / ".join(map(str, variant.paper[k]))])
    means = map(report.mean_header, ("seconds", "subproblems", "iterations or nodes"))
    paper = f"paper, of 95 ({' / '.join(CATEGORIES)})"
    return report.table(["method", ablation.name, *CATEGORIES, "co by tree", *means, paper], rows)


def write_sections(comparison: Comparison, seconds: Metric, folder: Path) -> list[str]:
    """Writes the plots into the folder, and returns the Markdown that shows them."""
    sections = []
    for ablation in ABLATIONS:
        panels = [
            report.Panel(
                f"{method}: {metric.field}",
                {ablation.label(method, name): name for name in ablation.plotted},
                metric,
            )
            for method, work in METHODS.items()
            for metric in (seconds, work)
        ]
        report.plot_profiles(comparison, panels, folder / f"{ablation.name}.svg")
        sections += [
            f"## {ablation.title}\n",
            _table(comparison, ablation, seconds),
            f"![Performance profiles]({ablation.name}.svg)\n",
        ]
    if excluded := report.failures(comparison, ["ex"]):
        sections += ["## Excluded runs\n", excluded]
    return sections
