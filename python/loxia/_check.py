"""Checking a point against a model."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from loxia import _arrays, _core
from loxia._model import Model, core_of
from loxia._result import Violations


@dataclass(frozen=True)
class PointCheck:
    """The answer of `check`."""

    feasible: bool
    """Every violation is within the limit that `solve` holds its own points to."""
    objective: float
    violations: Violations
    worst: str | None
    """The constraint that is violated most for its limit, such as "row budget"."""


def check(model: Model, x: ArrayLike) -> PointCheck:
    """Evaluates `x`, one finite value per variable, on the model as given."""
    fields = _core.check(core_of(model), _arrays.point("x", x, model.num_variables))
    fields["violations"] = Violations(**fields["violations"])
    return PointCheck(**fields)
