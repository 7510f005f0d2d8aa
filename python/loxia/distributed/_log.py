"""The log of a distributed solve."""

from collections.abc import Callable

from loxia import Progress, Result

_ROWS_BETWEEN_HEADERS = 30
_ROW = "{:>10} {:>9} {:>16} {:>16} {:>10} {:>8}  {}"


class Log:
    """Writes the usual table and summary, for the whole solve and not for one task."""

    def __init__(self, verbose: bool, log: Callable[[str], object] | None) -> None:
        self._verbose = verbose
        self._log = log
        self._in_preamble = True
        self._rows = 0

    def line(self, text: str) -> None:
        if self._verbose:
            print(text, flush=True)
        if self._log is not None:
            self._log(text)

    def preamble(self, text: str) -> None:
        """Passes on a solve's own log up to its first empty line, where its table begins."""
        self._in_preamble = self._in_preamble and text != ""
        if self._in_preamble:
            self.line(text)

    def row(self, now: Progress, note: str) -> None:
        if self._rows % _ROWS_BETWEEN_HEADERS == 0:
            self.line("")
            self._cells("Nodes", "Open", "Incumbent", "Bound", "Gap", "Time", "")
        self._rows += 1
        gap = "-" if now.gap is None else f"{now.gap:.3%}" if now.gap < 100 else "large"
        values = ["-" if value is None else f"{value:.9g}" for value in (now.objective, now.bound)]
        self._cells(now.nodes, now.open_nodes, *values, gap, f"{now.seconds:.1f}s", note)

    def summary(self, result: Result, tasks: int) -> None:
        self.line("")
        self.line(f"Status:     {result.status} ({result.method})")
        if result.objective is not None:
            self.line(f"Objective:  {result.objective:.10g}")
        if result.bound is not None:
            self.line(f"Bound:      {result.bound:.10g}")
        if result.gap is not None:
            self.line(f"Gap:        {100 * result.gap:.2g}%")
        work = f"{result.nodes} nodes, {result.subproblems} conic solves, {tasks} tasks"
        self.line(f"Work:       {work}")
        self.line(f"Seconds:    {result.seconds:.2f}")

    def _cells(self, *cells: object) -> None:
        self.line(_ROW.format(*cells).rstrip())
