"""Times distributed solves on one and two workers, and projects larger clusters by simulation.

python -m bench.scale_out MODEL... [--json FILE]
"""

from __future__ import annotations

import argparse
import json
import logging
import statistics
import time
from dataclasses import asdict, dataclass
from pathlib import Path

from distributed import Client, LocalCluster

import loxia
import loxia.distributed
from loxia.distributed._driver import TaskRecord

from .projection import Workload, simulate

MEASURED_WORKERS = (1, 2)
PROJECTED_WORKERS = (2, 16, 256)
# The second stands for a harder model with the same overheads and subtree sizes.
WORK_FACTORS = (1, 100)


@dataclass(frozen=True)
class Run:
    """One distributed solve. Its first task is the ramp-up."""

    workers: int
    status: str
    objective: float | None
    nodes: int
    seconds: float
    worker_cpu_seconds: float
    tasks: list[TaskRecord]


class Recorder(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.tasks: list[TaskRecord] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.tasks += [task for task in record.args or () if isinstance(task, TaskRecord)]


def measure(model: loxia.Model, workers: int, time_limit: float, seed: int) -> Run:
    """The cluster is up, with Loxia imported, before the clock starts."""
    logger, recorder = logging.getLogger("loxia.distributed"), Recorder()
    logger.setLevel(logging.DEBUG)
    logger.addHandler(recorder)
    with (
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            preload=["loxia.distributed"],
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster) as client,
    ):
        before = sum(client.run(time.process_time).values())
        result = loxia.distributed.solve(model, client, time_limit=time_limit, seed=seed)
        cpu = sum(client.run(time.process_time).values()) - before
    logger.removeHandler(recorder)
    return Run(
        workers, result.status, result.objective, result.nodes, result.seconds, cpu, recorder.tasks
    )


def workload(run: Run) -> Workload:
    ramp_up, *tasks = run.tasks
    searched = [task.seconds - task.overhead for task in tasks]
    return Workload(
        ramp_up_seconds=ramp_up.seconds,
        first_subtrees=ramp_up.returned,
        search_seconds=sum(searched),
        node_seconds=sum(searched) / sum(task.nodes for task in tasks),
        subtree_seconds=[
            seconds / task.given for seconds, task in zip(searched, tasks, strict=True) if seconds
        ],
        overheads=[task.round_trip - s for s, task in zip(searched, tasks, strict=True)],
    )


def report(runs: list[Run]) -> None:
    if any(run.status != "optimal" or len(run.tasks) < 2 for run in runs):
        print("  no speed-up: a solve did not end optimal, or ended before its first task")
        return
    load = workload(runs[-1])
    print(f"  measured speed-up of 2 workers over 1: {runs[0].seconds / runs[1].seconds:.2f}")
    print(
        f"  median overhead per task {statistics.median(load.overheads):.3f} s, "
        f"median search per subtree handed out {statistics.median(load.subtree_seconds):.4f} s"
    )
    for factor in WORK_FACTORS:
        alone = simulate(load, 1, factor)
        cells = [f"{n}: {alone / simulate(load, n, factor):.1f}" for n in PROJECTED_WORKERS]
        print(f"  PROJECTION, not measured, {factor} x the search, speed-up on {', '.join(cells)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--time-limit", type=float, default=600, help="seconds for each solve")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--json", type=Path, help="write every task's record here")
    arguments = parser.parse_args()
    records = {}
    for path in arguments.models:
        print(path.name, flush=True)
        model, runs = loxia.read_model(path), []
        for workers in MEASURED_WORKERS:
            runs.append(run := measure(model, workers, arguments.time_limit, arguments.seed))
            print(
                f"  {workers} workers: {run.status} {run.objective}, {run.seconds:.1f} s, "
                f"{run.nodes} nodes, {len(run.tasks) - 1} tasks, "
                f"{run.worker_cpu_seconds:.1f} CPU seconds on the workers",
                flush=True,
            )
        records[path.name] = [asdict(run) for run in runs]
        if arguments.json:
            arguments.json.write_text(json.dumps(records, indent=1))
        report(runs)


if __name__ == "__main__":
    main()
