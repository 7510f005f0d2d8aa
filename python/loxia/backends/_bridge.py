"""What the two interfaces share on their way to the extension module."""

from enum import StrEnum
from typing import TypeVar

from loxia._errors import InputError

_Answer = TypeVar("_Answer")


class SolverStatus(StrEnum):
    """Why a back end stopped. `ConicSolution` and `MipSolution` say what each status claims."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    LIMIT = "limit"
    FAILED = "failed"


def status_code(status: SolverStatus) -> int:
    """Returns its number in the C++ enumerations, which have the same order."""
    return tuple(SolverStatus).index(SolverStatus(status))


def require_answer(solver: str, answer: object, kind: type[_Answer]) -> _Answer:
    """Returns what a solver's `solve` gave, if it is of the right class."""
    if not isinstance(answer, kind):
        raise InputError(f"{solver}.solve must return a {kind.__name__}, not {answer!r}")
    return answer
