"""CVXPY's cone program as a Loxia model, and the multipliers on the way back.

CVXPY states it as: minimize x'Px / 2 + c'x + offset subject to b - A x in K. The rows of K are
zero, nonnegative, second-order, PSD, exponential, then three-dimensional power.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import cvxpy.settings as keys
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import PSD
from numpy.typing import ArrayLike, NDArray

from loxia import _arrays
from loxia._arrays import Vector
from loxia._constraints import ConeKind
from loxia._model import Model, Sense
from loxia._result import Duals


@dataclass(frozen=True)
class _Cones:
    """Cones of one kind. Member i is the mean of rows `first[i]` and `second[i]` of b - A x."""

    kind: ConeKind
    sizes: int | list[int]
    first: NDArray[np.intp]
    second: NDArray[np.intp]
    weights: ArrayLike = ()


def _as_given(
    kind: ConeKind, sizes: int | list[int], rows: NDArray[np.intp], weights: ArrayLike = ()
) -> _Cones:
    return _Cones(kind, sizes, rows, rows, weights)


def _cone_groups(data: dict[str, Any]) -> Iterator[_Cones]:
    dims = data[keys.DIMS]
    end = dims.zero + dims.nonneg

    def take(count: int) -> NDArray[np.intp]:
        nonlocal end
        end += count
        return np.arange(end - count, end)

    yield _as_given(ConeKind.SECOND_ORDER, dims.soc, take(sum(dims.soc)))
    # Whole matrices are the one form of a PSD constraint that every release of CVXPY can give. As
    # for its other solvers, the symmetric part is what is constrained.
    for constraint in data[keys.PARAM_PROB].constr_map[PSD]:
        shape = constraint.args[0].shape
        matrices = take(int(np.prod(shape))).reshape(shape, order="F")
        i, j = np.tril_indices(shape[-1])
        yield _Cones(ConeKind.PSD, len(i), matrices[..., i, j].ravel(), matrices[..., j, i].ravel())
    yield _as_given(ConeKind.EXPONENTIAL, 3, take(3 * dims.exp).reshape(-1, 3)[:, ::-1].ravel())
    exponents = np.array(dims.p3d, dtype=float)
    weights = np.column_stack([exponents, 1 - exponents])
    yield _as_given(ConeKind.POWER, 3, take(3 * len(exponents)), weights)


def integer_columns(data: dict[str, Any], attribute: str) -> NDArray[np.intp]:
    """Returns the columns that CVXPY marks as "boolean" or as "integer"."""
    marked = getattr(data[keys.PARAM_PROB].x, f"{attribute}_idx")
    return np.array(marked, dtype=np.intp).ravel()


def column_names(data: dict[str, Any]) -> list[str]:
    """Returns a name such as x[2,0] for each column."""
    program = data[keys.PARAM_PROB]
    names = np.empty(program.x.size, dtype=object)
    for variable in program.variables:
        first = program.var_id_to_col[variable.id]
        own = np.reshape(_arrays.names(variable.name(), variable.shape), variable.shape)
        names[first : first + variable.size] = own.ravel(order="F").tolist()
    return list(names)


def build_model(
    data: dict[str, Any], sense: Sense = "minimize", names: list[str] | None = None
) -> Model:
    """Returns the program as a model. To maximize, the objective is negated."""
    sign = 1.0 if sense == "minimize" else -1.0
    count = len(data[keys.C])
    program = data[keys.PARAM_PROB]  # Older releases of CVXPY have the bounds only here.
    lower, upper = (
        np.full(count, default) if bounds is None else np.array(bounds, dtype=float)
        for bounds, default in ((program.lower_bounds, -np.inf), (program.upper_bounds, np.inf))
    )
    booleans = integer_columns(data, "boolean")
    lower[booleans] = np.maximum(lower[booleans], 0)
    upper[booleans] = np.minimum(upper[booleans], 1)

    model = Model(sense)
    model.add_variables(count, lower=lower, upper=upper, cost=sign * data[keys.C], name=names)
    model.set_integer(np.concatenate([booleans, integer_columns(data, "integer")]))
    model.objective_constant = sign * np.asarray(data[keys.OFFSET]).item()
    if keys.P in data:
        model.add_quadratic_cost(sign * data[keys.P])

    A, b, dims = sp.csr_array(data[keys.A]), data[keys.B], data[keys.DIMS]
    linear = dims.zero + dims.nonneg
    equation = np.arange(linear) < dims.zero
    model.add_rows(A[:linear], lower=np.where(equation, b[:linear], -np.inf), upper=b[:linear])
    for group in _cone_groups(data):
        members = (A[group.first] + A[group.second]) / -2
        constants = (b[group.first] + b[group.second]) / 2
        model.add_cones(group.kind, members, constants, sizes=group.sizes, weights=group.weights)
    return model


def dual_vector(data: dict[str, Any], duals: Duals) -> Vector:
    """Returns the z in K* with P x + c + A'z = 0, but for the multipliers of bounds."""
    z = np.zeros(len(data[keys.B]))
    z[: len(duals.rows)] = 0.0 - duals.rows
    multipliers = np.concatenate([np.empty(0), *duals.cones])
    for group in _cone_groups(data):
        own, multipliers = np.split(multipliers, [len(group.first)])
        z[group.first] = z[group.second] = own
    return z
