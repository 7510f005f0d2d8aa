"""Runs solvers over CBF instances, resumably, and writes tables and performance profiles."""

from __future__ import annotations

import argparse
import importlib.util
import math
import os
import platform
import shlex
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from . import ablations, instances, report
from .comparison import CATEGORIES, NODES, SECONDS, SUBPROBLEMS, Comparison, Metric
from .runner import Loxia, Scip, Solver, run_all


def _positive(text: str) -> float:
    if not 0 < (value := float(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return value


def _parser() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    add = common.add_argument
    add("places", nargs="*", type=Path, help="CBF files or folders; without any, generated models")
    add("--only", action="append", default=[], metavar="GLOB", help="instances by name; repeatable")
    add("--list", type=Path, metavar="FILE", help="more names or globs, one on each line")
    add("--loxia", type=Path, default=Path("build/loxia"), help="the binary (%(default)s)")
    add("--time-limit", type=_positive, default=60, help="seconds per run (%(default)s)")
    add("--time-shift", type=_positive, default=SECONDS.shift, help="for means (%(default)s s)")
    add("--jobs", type=int, default=1, help="runs at a time (%(default)s)")
    add("--out", type=Path, default=Path("build/bench"), help="for the runs (%(default)s)")
    add("--report", type=Path, metavar="FOLDER", help="for the tables and plots (OUT/COMMAND)")

    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    compare = commands.add_parser("compare", parents=[common], help="configurations and peers")
    compare.add_argument(
        "--config",
        action="append",
        default=[],
        metavar="NAME=ARGUMENTS",
        help="Loxia with these arguments, as in 'oa=--method oa-tree'; repeatable",
    )
    compare.add_argument("--scip", action="store_true", help="also run SCIP, through pyscipopt")
    commands.add_parser("ablations", parents=[common], help="cut types, disaggregation and scaling")
    return parser


def _solvers(args: argparse.Namespace) -> Mapping[str, Solver]:
    if not args.loxia.is_file():
        raise ValueError(f"{args.loxia} does not exist; run make, or name the binary with --loxia")
    if args.command == "ablations":
        return ablations.solvers(args.loxia)
    solvers: dict[str, Solver] = {}
    if args.scip:
        if importlib.util.find_spec("pyscipopt") is None:
            raise ValueError("--scip needs pyscipopt; run pip install pyscipopt")
        solvers["SCIP"] = Scip()
    for config in args.config or ["Loxia="]:
        name, equals, arguments = config.partition("=")
        if not name or not equals or name in solvers:
            raise ValueError(f"--config {config}: expected a new name, '=' and Loxia's arguments")
        solvers[name] = Loxia(args.loxia, tuple(shlex.split(arguments)))
    return solvers


def _instances(args: argparse.Namespace) -> list[Path]:
    if not args.places:
        instances.write_generated(args.out / "instances")
    lines = args.list.read_text().splitlines() if args.list else []
    listed = [name for line in lines if (name := line.partition("#")[0].strip())]
    return instances.find(args.places or [args.out / "instances"], args.only + listed)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    for line in info.read_text().splitlines() if info.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def _introduction(comparison: Comparison, args: argparse.Namespace) -> str:
    text = (
        f"{len(comparison.instances)} instances, a limit of {args.time_limit:g} s, and {args.jobs} "
        f"runs at a time on {os.cpu_count()} cores of {_processor()}.\n"
        f"Times are shifted by {args.time_shift:g} s in means and profiles.\n"
    )
    if comparison.unsupported:
        text += f"{comparison.unsupported} more are left out, as a solver lacks their cones.\n"
    return text


def _comparison_sections(comparison: Comparison, seconds: Metric, folder: Path) -> list[str]:
    group = list(comparison.results)
    metrics = (seconds, NODES, SUBPROBLEMS)
    rows = [
        [
            solver,
            *report.count_cells(comparison, solver),
            *(report.mean_cell(comparison, solver, group, metric) for metric in metrics),
        ]
        for solver in group
    ]
    header = ["solver", *CATEGORIES, *(report.mean_header(metric.field) for metric in metrics)]
    panels = [report.Panel(m.field, {solver: solver for solver in group}, m) for m in metrics[:2]]
    report.plot_profiles(comparison, panels, folder / "profiles.svg")
    return [
        report.table(header, rows),
        "![Performance profiles](profiles.svg)\n",
        report.failures(comparison, ["er", "ex"]),
    ]


def _run(args: argparse.Namespace) -> None:
    if args.jobs < 1:
        raise ValueError("--jobs must be at least 1")
    journal = args.out / "runs.jsonl"
    results = run_all(_solvers(args), _instances(args), args.time_limit, journal, args.jobs)
    comparison = Comparison(results, args.time_limit)
    folder = args.report or args.out / args.command
    folder.mkdir(parents=True, exist_ok=True)
    is_ablation = args.command == "ablations"
    write = ablations.write_sections if is_ablation else _comparison_sections
    sections = write(comparison, Metric(SECONDS.field, args.time_shift), folder)
    title = "# Ablations\n" if is_ablation else "# Comparison\n"
    text = "\n".join([title, _introduction(comparison, args), *filter(None, sections)])
    (folder / "README.md").write_text(text)
    print(text)
    print(f"The tables and plots are in {folder}.", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        _run(_parser().parse_args(arguments))
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted; the same command resumes.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
