"""The options of a distributed solve: those that the driver acts on, and those that it refuses."""

import math
import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import psutil

from loxia import InputError, Progress, Solution, _core, option_table
from loxia._options import to_texts

_CALLBACKS = ("log", "stop", "on_progress", "on_incumbent")
_DRIVER_ONLY = (*_CALLBACKS, "start", "resume", "checkpoint", "checkpoint_interval", "fixed_duals")
_TREES = ("auto", "oa-tree", "conic-tree")
_BYTES_PER_MEGABYTE = 2**20


def refuse_unsupported(options: Mapping[str, Any]) -> None:
    """Raises `InputError` for what cannot run on workers."""
    for name in _CALLBACKS:
        if options.get(name) is not None and not callable(options[name]):
            raise InputError(f"{name} must be a function, not {options[name]!r}")
    for name in ("lazy_rows", "conic_solver", "debug_solution"):
        if options.get(name) not in (None, ""):
            raise InputError(f"a distributed solve cannot use {name}; call loxia.solve")
    for name, refused in (
        ("method", options.get("method") in ("iterative", "mip-driven")),
        ("mip_solver", options.get("mip_solver") not in (None, "auto")),
        ("outer_model", options.get("outer_model") == "misocp"),
    ):
        if refused:
            raise InputError(
                f"a distributed solve cannot use {name}={options[name]!r}: only Loxia's own trees "
                f"({', '.join(_TREES)}) have subtrees to hand out"
            )
    if options.get("checkpoint"):
        _core.require_writable(os.fsencode(options["checkpoint"]))


@dataclass(frozen=True)
class Settings:
    """The driver's share of the options."""

    began: float
    time_limit: float
    node_limit: float
    memory_limit: float
    threads: int
    pool_size: int
    fixed_duals: bool
    checkpoint: bytes
    checkpoint_interval: float
    stop: Callable[[], bool]
    on_progress: Callable[[Progress], object] | None
    on_incumbent: Callable[[Solution], object] | None
    for_tasks: dict[str, Any]

    @classmethod
    def of(cls, options: Mapping[str, Any], began: float, stop: Callable[[], bool]) -> Self:
        """Takes options that a solve has accepted."""
        table = option_table()
        texts = to_texts({name: options.get(name) for name in table})
        return cls(
            began=began,
            time_limit=float(texts["time_limit"]),
            node_limit=float(texts["node_limit"]),
            memory_limit=float(texts["memory_limit"]),
            threads=int(float(texts["threads"])),
            pool_size=int(float(texts["pool_size"])),
            fixed_duals=texts["fixed_duals"] in ("true", "on", "yes", "1"),
            checkpoint=os.fsencode(texts["checkpoint"]),
            checkpoint_interval=float(texts["checkpoint_interval"]),
            stop=stop,
            on_progress=options.get("on_progress"),
            on_incumbent=options.get("on_incumbent"),
            for_tasks={name: text for name, text in texts.items() if name not in _DRIVER_ONLY},
        )

    def elapsed(self) -> float:
        return time.monotonic() - self.began

    def is_out_of_memory(self) -> bool:
        """Of this process, whose pool holds most of the open subtrees."""
        limit = self.memory_limit * _BYTES_PER_MEGABYTE
        return limit < math.inf and psutil.Process().memory_info().rss > limit

    def time_left(self) -> float:
        return max(self.time_limit - self.elapsed(), 0.0)
