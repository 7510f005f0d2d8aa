"""Starting points in the forms that `solve` accepts."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from loxia import _arrays
from loxia._arrays import Vector
from loxia._errors import InputError
from loxia._model import Model

Start: TypeAlias = ArrayLike | Mapping[Any, float]


def to_starts(model: Model, start: Start | Sequence[Start] | None) -> list[Vector]:
    """Returns one vector per start, with NaN for the values that it leaves open."""
    if start is None:
        return []
    given: Any = start
    if not _is_several(given):
        return [_to_start("start", model, given)]
    return [_to_start(f"start[{k}]", model, one) for k, one in enumerate(given)]


def _is_several(start: object) -> bool:
    if isinstance(start, np.ndarray):
        return start.ndim == 2
    return isinstance(start, list | tuple) and (
        not start or isinstance(start[0], Mapping | list | tuple) or np.ndim(start[0]) > 0
    )


def _to_start(label: str, model: Model, start: Start) -> Vector:
    count = model.num_variables
    if not isinstance(start, Mapping):
        return _arrays.point(label, start, count)
    named = any(isinstance(key, str) for key in start)
    index_of = {name: j for j, name in enumerate(model.variable_names)} if named else {}
    for key in start:
        if isinstance(key, str) and key not in index_of:
            raise InputError(f"{label}: the model has no variable named {key!r}")
    x = np.full(count, np.nan)
    which = _arrays.indices(
        [index_of[key] if isinstance(key, str) else key for key in start], count
    )
    values = _arrays.reals(label, list(start.values()))
    if which.ndim != 1 or values.ndim != 1:
        raise InputError(f"{label} must map single variables to single numbers")
    x[which] = values
    return x
