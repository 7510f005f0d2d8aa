"""Runs solvers on instances. Each finished run goes to a journal, and is not run again."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from tqdm import tqdm

from .cbf import read_program
from .check import fault
from .instances import name_of

GRACE_SECONDS = 60  # Beyond the time limit, for reading the model. Then the process is ended.
REPOSITORY = Path(__file__).resolve().parent.parent


@dataclass(frozen=True)
class Run:
    """One solver on one instance. The objective and the bound are those of the minimization."""

    status: str
    seconds: float | None = None
    objective: float | None = None  # Computed from the point.
    bound: float | None = None
    nodes: int | None = None
    iterations: int | None = None
    subproblems: int | None = None
    method: str = ""
    fault: str = ""  # Why the point is infeasible, or what a crash said.
    own_tolerances: bool = False  # A peer is not excluded for violations.


Results = dict[str, dict[str, Run]]
"""Runs by solver, then by instance."""


class Solver(Protocol):
    @property
    def own_tolerances(self) -> bool: ...

    def identity(self) -> str:
        """Changes whenever the answers may."""

    def command(self, instance: Path, time_limit: float) -> list[str]:
        """Prints the result as JSON."""


@dataclass(frozen=True)
class Loxia:
    binary: Path
    arguments: tuple[str, ...] = ()
    own_tolerances = False

    def identity(self) -> str:
        return " ".join(["loxia", _digest(self.binary), *self.arguments])

    def command(self, instance: Path, time_limit: float) -> list[str]:
        common = ["--quiet", "--json", "-", "--time-limit", str(time_limit)]
        return [str(self.binary.resolve()), "solve", str(instance), *common, *self.arguments]


class Scip:
    own_tolerances = True

    def identity(self) -> str:
        from importlib.metadata import version

        return f"pyscipopt {version('pyscipopt')}"

    def command(self, instance: Path, time_limit: float) -> list[str]:
        return [sys.executable, "-m", "bench.scip_peer", str(instance), str(time_limit)]


@functools.cache
def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()[:12]


def _checked(answer: dict[str, Any], instance: Path, solver: Solver) -> Run:
    program = read_program(instance)
    counts = {key: answer.get(key) for key in ("seconds", "nodes", "iterations", "subproblems")}
    objective, problem = None, ""
    if answer.get("x") is not None:
        x = np.array(answer["x"], dtype=float)
        problem = fault(program, x)
        if x.shape == program.c.shape:
            objective = program.sign * float(program.c @ x + program.constant)
    return Run(
        status=answer["status"],
        objective=objective,
        bound=None if answer.get("bound") is None else program.sign * answer["bound"],
        method=answer.get("method") or "",
        fault=problem,
        own_tolerances=solver.own_tolerances,
        **counts,
    )


def run_one(solver: Solver, instance: Path, time_limit: float) -> Run:
    """Raises `ValueError` if the solver refuses its arguments or the file."""
    try:
        process = subprocess.run(
            solver.command(instance, time_limit),
            capture_output=True,
            text=True,
            check=False,
            timeout=time_limit + GRACE_SECONDS,
            cwd=REPOSITORY,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        )
    except subprocess.TimeoutExpired:
        return Run("time_limit", fault="it ignored the time limit")
    said = process.stderr.strip().rpartition("\n")[2]
    if process.returncode == 2:
        raise ValueError(f"{name_of(instance)}: {said}")
    if process.returncode in (130, -2):
        raise KeyboardInterrupt
    try:
        # SCIP's LP solver may print warnings before the result.
        answer = json.loads(process.stdout[max(0, process.stdout.find("{")) :])
    except json.JSONDecodeError:
        return Run("crash", fault=f"exit code {process.returncode} {said}".strip())
    return _checked(answer, instance, solver)


def _read_journal(journal: Path) -> dict[str, Run]:
    runs = {}
    for line in journal.read_text().splitlines() if journal.exists() else []:
        try:
            entry = json.loads(line)
        except json.JSONDecodeError:
            continue  # An interrupted write.
        runs[entry["key"]] = Run(**entry["run"])
    return runs


def run_all(
    solvers: Mapping[str, Solver],
    instances: Sequence[Path],
    time_limit: float,
    journal: Path,
    jobs: int = 1,
) -> Results:
    """Solvers with the same identity share their runs."""

    def key(solver: Solver, path: Path) -> str:
        return f"{name_of(path)} {_digest(path)} | {solver.identity()} | {time_limit:g} s"

    wanted = {key(s, path): (s, path) for path in instances for s in solvers.values()}
    done = _read_journal(journal)
    missing = [k for k in wanted if k not in done]
    journal.parent.mkdir(parents=True, exist_ok=True)
    pool = ThreadPoolExecutor(jobs)
    try:
        futures = {pool.submit(run_one, *wanted[k], time_limit): k for k in missing}
        earlier = len(wanted) - len(missing)
        for future in tqdm(as_completed(futures), total=len(wanted), initial=earlier, unit="run"):
            done[futures[future]] = run = future.result()
            with journal.open("a") as file:
                # The newline comes first, to end a line that an interrupt left open.
                file.write(
                    "\n" + json.dumps({"key": futures[future], "run": dataclasses.asdict(run)})
                )
    finally:
        pool.shutdown(cancel_futures=True)
    return {
        label: {name_of(path): done[key(solver, path)] for path in instances}
        for label, solver in solvers.items()
    }
