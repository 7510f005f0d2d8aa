"""What the back ends share."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


def require(module: str, extra: str) -> Any:
    """Imports a solver's package, or says how to get it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        message = f'this back end needs the package {module}: pip install "loxia[{extra}]"'
        raise ModuleNotFoundError(message, name=module) from None


class HeldError:
    """Carries an exception from a callback past a solver that would print and drop it."""

    def __init__(self) -> None:
        self._error: BaseException | None = None

    def __bool__(self) -> bool:
        return self._error is not None

    @contextmanager
    def hold(self) -> Iterator[None]:
        """Keeps the first exception that its block raises."""
        try:
            yield
        except BaseException as error:
            if self._error is None:
                self._error = error

    def release(self) -> None:
        """Raises the exception that is held, if any."""
        error, self._error = self._error, None
        if error is not None:
            raise error
