"""A distributed solve from start to end."""

import copy
import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from dataclasses import replace
from typing import Any

from distributed import Client

import loxia
from loxia import Model, Progress, Result, Status
from loxia._interrupt import deferred_interrupt
from loxia._model import core_of
from loxia._options import to_texts
from loxia.distributed._cluster import Workers, local_client
from loxia.distributed._driver import Driver
from loxia.distributed._log import Log
from loxia.distributed._settings import Settings, refuse_unsupported
from loxia.distributed._task import Outcome, after_root, search

# The first nodes choose the kind of bound, restart, find points and teach the pseudocosts. Tasks
# that start before that is done can build a tree several times as large.
_RAMP_UP_NODES = 500
_MOST_RAMP_UP_SECONDS = 4.0
# A search that ends this soon after the root is not worth a cluster.
_LEAST_RAMP_UP_SECONDS = 0.5


def solve(model: Model, client: Client | None = None, **options: Any) -> Result:
    """Solves the model on the workers of a Dask cluster.

    The calling process solves the root and makes the first subtrees, so an easy or continuous
    model never reaches the cluster. Callbacks run in the calling process. Ctrl-C ends the solve
    with the status "interrupted" and the best point so far.

    Args:
        model: The problem. Changing it during the solve has no effect.
        client: A client whose workers have the same release of Loxia. Without one, worker
            processes are started on this machine for this solve; a script then needs the guard
            `if __name__ == "__main__":`.
        **options: Those of `loxia.solve`. `threads` and `memory_limit` apply to each task.

    Raises:
        InputError: As `loxia.solve` does, and for `lazy_rows`, `conic_solver`, `mip_solver` and
            the methods "iterative" and "mip-driven".
    """
    began = time.monotonic()
    core_of(model)
    if client is not None and (not isinstance(client, Client) or client.asynchronous):
        raise TypeError(f"client must be a synchronous distributed.Client, not {client!r}")
    refuse_unsupported(options)
    model = copy.deepcopy(model)
    log = Log(options.pop("verbose", False), options.pop("log", None))

    with deferred_interrupt() as pressed:
        polls = [poll for poll in (pressed, options.get("stop")) if poll is not None]
        stopped = False

        def stop() -> bool:
            nonlocal stopped
            stopped = stopped or any(poll() for poll in polls)
            return stopped

        ramp_up = _ramp_up(model, options, log, stop)
        settings = Settings.of(options, began, stop)
        driver = Driver(model, settings, log, ramp_up)
        result = ramp_up.result
        try:
            if _is_paused(result) and not stopped:
                searched = ramp_up.seconds - ramp_up.overhead
                driver.finish_ramp_up(model, _LEAST_RAMP_UP_SECONDS - searched)
                result = _scale_out(model, client, settings, driver)
        finally:
            driver.save()
    result = replace(result, seconds=settings.elapsed())
    log.summary(result, driver.tasks)
    return result


def _ramp_up(model: Model, options: dict[str, Any], log: Log, stop: Callable[[], bool]) -> Outcome:
    on_progress = options.get("on_progress")

    def report(now: Progress) -> None:
        log.row(now, "")
        if on_progress is not None:
            on_progress(now)

    wanted = to_texts({"node_limit": options.get("node_limit")})["node_limit"]
    loxia.solve(Model(), node_limit=wanted)  # It refuses a bad value, which `min` would hide.
    own = {
        "log": log.preamble,
        "stop": stop,
        "on_progress": report,
        "node_limit": min(float(wanted), _RAMP_UP_NODES),
    }
    return search(model, options | own, after_root(_MOST_RAMP_UP_SECONDS))


def _is_paused(ramp_up: Result) -> bool:
    # A search for a ray that runs out of nodes ends as a numerical error.
    out_of_nodes = ramp_up.status in (Status.NODE_LIMIT, Status.NUMERICAL_ERROR)
    return ramp_up.status == Status.INTERRUPTED or (
        out_of_nodes and ramp_up.nodes >= _RAMP_UP_NODES
    )


def _scale_out(model: Model, client: Client | None, settings: Settings, driver: Driver) -> Result:
    if not driver.is_over():
        with (
            local_client(settings.threads) if client is None else nullcontext(client) as connected,
            closing(Workers(connected, model, settings.threads)) as workers,
        ):
            driver.run(workers)
    result = driver.result()
    if not settings.fixed_duals or result.x is None:
        return result
    limits: dict[str, Any] = {"node_limit": 0, "time_limit": settings.time_left()}
    fixed = loxia.solve(model, start=result.x, fixed_duals=True, stop=settings.stop, **limits)
    return replace(result, duals=fixed.duals)
