"""The solver's option table, and keywords on their way into it."""

import numbers
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from loxia import _core

OptionValue: TypeAlias = bool | int | float | str | os.PathLike[str] | Collection[str] | None

# In the order of the C++ enumeration: Bool, Integer, Real, Choice, Text.
_TYPES = (bool, int, float, str, str)


@dataclass(frozen=True)
class OptionInfo:
    """One keyword of `solve`."""

    name: str
    type: type
    """bool, int, float or str."""
    default: bool | int | float | str
    """Infinity for a count without a limit."""
    minimum: float | None
    maximum: float | None
    choices: tuple[str, ...]
    """Empty unless the value is one of a few words."""
    help: str


def option_table() -> dict[str, OptionInfo]:
    """Returns every option of `solve` by name."""
    table = {}
    for name, code, default, minimum, maximum, choices, text in _core.option_table():
        kind = _TYPES[code]
        low, high = (minimum, maximum) if kind in (int, float) else (None, None)
        table[name] = OptionInfo(name, kind, _parse(kind, default), low, high, choices, text)
    return table


def to_texts(options: Mapping[str, object]) -> dict[str, str]:
    """Spells each value as on the command line. None leaves an option at its default."""
    defaults = {name: default for name, _, default, *_ in _core.option_table()}
    return {
        name: defaults.get(name, "") if value is None else _spell(value)
        for name, value in options.items()
    }


def _parse(kind: type, text: str) -> bool | int | float | str:
    if kind is bool:
        return text == "true"
    if kind is str:
        return text
    return float(text) if kind is float or text == "inf" else int(text)


def _spell(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, bytes | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, list | tuple | set | frozenset):
        return ",".join(map(str, value))
    return str(value)
