"""The `loxia` command."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from types import FrameType

from loxia import _core

_EXIT_INTERRUPTED = 130
# Tools such as timeout(1) deliver one request twice, so only a later signal means "quit now".
_REPEAT_SECONDS = 1.0


def main() -> int:
    """Runs the command line on `sys.argv`, and returns its exit code."""
    signals: list[float] = []

    def note(_number: int, _frame: FrameType | None) -> None:
        signals.append(time.monotonic())
        if signals[-1] > signals[0] + _REPEAT_SECONDS:
            os._exit(_EXIT_INTERRUPTED)

    signal.signal(signal.SIGINT, note)
    signal.signal(signal.SIGTERM, note)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    words = [os.fsencode(word) for word in sys.argv[1:]]
    # Only this thread runs signal handlers, so it stays free even if the command blocks on a read.
    with ThreadPoolExecutor(1) as pool:
        command = pool.submit(_core.run_command_line, words, lambda: bool(signals))
        while not command.done():
            wait([command], timeout=0.05)
        return command.result()


if __name__ == "__main__":
    sys.exit(main())
