"""Ctrl-C as a request to stop."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def deferred_interrupt() -> Iterator[Callable[[], bool] | None]:
    """Turns the first Ctrl-C into a flag, and yields the function that reads it.

    Catching `KeyboardInterrupt` would not do: it can be raised inside any callback, and would
    unwind the solve with its incumbent. A second Ctrl-C raises as usual. A handler of the user's
    own stays in place, and runs whenever the flag is read. Signals reach only the main thread, so
    elsewhere this yields None.
    """
    if threading.current_thread() is not threading.main_thread():
        yield None
        return
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield lambda: False
        return
    pressed = False

    def note(_number: int, _frame: FrameType | None) -> None:
        nonlocal pressed
        pressed = True
        signal.signal(signal.SIGINT, signal.default_int_handler)

    signal.signal(signal.SIGINT, note)
    try:
        yield lambda: pressed
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
