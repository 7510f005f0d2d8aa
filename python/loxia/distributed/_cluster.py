"""The Dask side of a solve: workers, the model on them, and the tasks in flight."""

import math
import pickle
import queue
import signal
import time
import uuid
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from dask.system import CPU_COUNT
from distributed import Client, Future, LocalCluster, Variable, WorkerPlugin

from loxia import Model
from loxia.distributed._task import Outcome, Task, search_subtrees

_RETRIES = 2
_FETCH_SECONDS = 10
_SECONDS_BETWEEN_COUNTS = 0.5


class _IgnoreInterrupt(WorkerPlugin):  # type: ignore[misc]
    """Ctrl-C reaches every process of the terminal, and workers must live to return their work."""

    def setup(self, worker: object) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def local_client(threads: int) -> Iterator[Client]:
    """Yields a client of worker processes that fill this machine and listen on loopback only."""
    with (
        LocalCluster(
            n_workers=max(1, CPU_COUNT // threads) if threads else 1,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            memory_limit=0,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        client.register_plugin(_IgnoreInterrupt())
        yield client


class Workers:
    """Runs tasks of one model. `close` leaves nothing of the solve on the cluster."""

    def __init__(self, client: Client, model: Model, threads: int) -> None:
        self._client = client
        self._threads = threads
        self._name = uuid.uuid4().hex
        self._orders = Variable(f"loxia-{self._name}", client)
        self._order = 0
        self._orders.set(self._order)
        # Unlike scattered data, a task's result can be made again when its last holder dies.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._model = client.submit(
                pickle.loads, pickle.dumps(model), key=f"loxia-model-{self._name}"
            )
        self._futures: dict[int, Future] = {}
        self._done: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._places: dict[int, str] = {}
        self._slots: Counter[str] = Counter()
        self._counted = -math.inf

    def slots(self) -> int:
        """Returns how many tasks can run at once. Workers may come and go."""
        if time.monotonic() >= self._counted + _SECONDS_BETWEEN_COUNTS:
            sizes = self._client.nthreads().items()
            self._slots = Counter(
                {at: max(1, size // (self._threads or size)) for at, size in sizes}
            )
            self._counted = time.monotonic()
        return self._slots.total()

    def submit(self, task: Task) -> None:
        """Sends the task to a free worker. Dask moves it if that one is lost, or busy after all."""
        number = task.number
        # Left to itself, Dask queues tasks on the workers that hold the model, while others idle.
        free = self._slots - Counter(self._places.values())
        if place := max(free, key=free.__getitem__, default=None):
            self._places[number] = place
        future = self._client.submit(
            search_subtrees,
            self._model,
            task,
            self._orders.name,
            key=(f"loxia-search-{self._name}", number),
            retries=_RETRIES,
            workers=place,
            allow_other_workers=place is not None,
        )
        self._futures[number] = future
        self._watch(number)

    def _watch(self, number: int) -> None:
        self._futures[number].add_done_callback(lambda _: self._done.put(number))

    def order(self, order: int) -> None:
        if order != self._order:
            self._order = order
            self._orders.set(order)

    def finished(self, timeout: float) -> Iterator[tuple[int, Outcome]]:
        """Waits for a task to end, and yields all that have. Raises what Dask gave up on."""
        numbers = []
        with suppress(queue.Empty):
            numbers.append(self._done.get(timeout=timeout))
            while True:
                numbers.append(self._done.get_nowait())
        for number in numbers:
            try:
                outcome = self._futures[number].result(timeout=_FETCH_SECONDS)
            except TimeoutError:  # Its worker died with the result, and Dask runs it again.
                self._watch(number)
            else:
                del self._futures[number]
                self._places.pop(number, None)
                yield number, outcome

    def close(self) -> None:
        if self._client.status == "running":
            self._client.cancel([*self._futures.values(), self._model])
            self._orders.delete()
