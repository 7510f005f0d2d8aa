"""Rows and cones as values: what a model gives back, and what callbacks exchange."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NoReturn, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike

from loxia import _arrays
from loxia._arrays import Csr, Indices, MatrixLike, Vector
from loxia._errors import InputError

RowArrays: TypeAlias = tuple[Csr, Vector, Vector]
ConeArrays: TypeAlias = tuple[Indices, Indices, Csr, Vector, list[list[float]]]


class ConeKind(StrEnum):
    """The nonlinear cones, with their members in order. The strings serve as well."""

    SECOND_ORDER = "second_order"
    """(r, t): r >= |t|"""
    ROTATED_SECOND_ORDER = "rotated_second_order"
    """(r, s, t): 2 r s >= |t|^2 with r, s >= 0"""
    EXPONENTIAL = "exponential"
    """(r, s, t): r >= s exp(t / s) with s >= 0"""
    DUAL_EXPONENTIAL = "dual_exponential"
    """(u, v, w): e u >= -w exp(v / w) with w <= 0"""
    POWER = "power"
    """(p, t): prod p_i^a_i >= |t|, where a is the weights over their sum"""
    DUAL_POWER = "dual_power"
    """(p, t): prod (p_i / a_i)^a_i >= |t|"""
    PSD = "psd"
    """A symmetric matrix: its lower triangle row by row, unscaled, as `numpy.tril_indices`"""

    @classmethod
    def _missing_(cls, value: object) -> NoReturn:
        raise InputError(f"unknown kind of cone {value!r}; the kinds are {', '.join(cls)}")


CONE_KINDS = tuple(ConeKind)
"""In the order of the C++ enumeration, whose numbers the extension module uses."""


class Rows:
    """The linear constraints `lower <= A @ x[variables] <= upper`.

    The arguments are those of `Model.add_rows`. The attributes hold them as a CSR array and two
    vectors; `variables` is None where `A` has a column for each variable of the model.
    """

    def __init__(
        self,
        A: MatrixLike,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        variables: ArrayLike | None = None,
    ) -> None:
        self.A: sp.csr_array = _arrays.matrix("A", A)
        self.lower, self.upper = _arrays.limits(lower, upper, self.A.shape[:1])
        self.variables = variables

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        return f"<loxia.Rows: {len(self)} rows, {self.A.nnz} nonzeros>"


@dataclass(frozen=True, eq=False)
class Cone:
    """The constraint that `A @ x + b` lies in a cone. Only power cones have weights."""

    kind: ConeKind
    A: sp.csr_array
    b: Vector
    weights: tuple[float, ...] = ()


def to_row_arrays(rows: Rows, count: int) -> RowArrays:
    """Returns rows as the extension module takes them, for a model of `count` variables."""
    return _arrays.to_csr(rows.A, rows.variables, count), rows.lower, rows.upper


def from_row_arrays(arrays: RowArrays, count: int) -> Rows:
    """The reverse of `to_row_arrays`."""
    matrix, lower, upper = arrays
    return Rows(_arrays.from_csr(matrix, count), lower=lower, upper=upper)


def from_cone_arrays(arrays: ConeArrays, count: int) -> list[Cone]:
    """Splits the stacked members that the extension module gives into their cones."""
    kinds, sizes, matrix, constants, weights = arrays
    A = _arrays.from_csr(matrix, count)
    return [
        Cone(CONE_KINDS[kind], A[end - size : end], constants[end - size : end], tuple(own))
        for kind, size, end, own in zip(kinds, sizes, np.cumsum(sizes), weights, strict=True)
    ]
