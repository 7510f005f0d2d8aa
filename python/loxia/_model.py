"""Building and inspecting a model."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike, NDArray

from loxia import _arrays, _constraints, _core
from loxia._arrays import Indices, MatrixLike, Names, Vector
from loxia._constraints import CONE_KINDS, Cone, ConeKind, Rows
from loxia._errors import InputError

Sense: TypeAlias = Literal["minimize", "maximize"]


class Model:
    """A mixed-integer conic problem.

    Minimize or maximize `x @ P @ x / 2 + cost @ x + objective_constant` subject to bounds,
    integrality, linear rows and cones.

    Variables, rows and cones are numbered from 0 as they are added. A matrix is dense or sparse,
    and has one column for each variable of the model, or for each entry of the argument
    `variables`. Vectors are broadcast. Bad input raises `InputError` and leaves the model as it
    was. Properties return copies. Models can be compared, copied and pickled.
    """

    def __init__(self, sense: Sense = "minimize") -> None:
        self._core = _core.Model()
        self.sense = sense

    def add_variables(
        self,
        shape: int | Sequence[int] = (),
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        cost: ArrayLike = 0.0,
        integer: ArrayLike = False,
        name: Names = None,
    ) -> NDArray[np.intp]:
        """Adds an array of variables, by default one, and returns their indices in that shape.

        `name` is one name per variable, or a stem such as "x" for x[0], x[1] and so on.
        """
        sizes = np.atleast_1d(np.asarray(shape))
        if sizes.ndim > 1 or (sizes.size and (sizes.dtype.kind not in "iu" or sizes.min() < 0)):
            raise InputError(f"shape must be a count or a tuple of counts, not {shape!r}")
        shape = tuple(int(size) for size in sizes)
        first = self.num_variables
        self._core.add_variables(
            (
                *_arrays.limits(lower, upper, shape),
                _arrays.spread("cost", cost, shape),
                _arrays.flags("integer", integer, shape),
            ),
            _arrays.names(name, shape),
        )
        return np.arange(first, self.num_variables).reshape(shape)

    def add_rows(
        self,
        A: MatrixLike,
        *,
        lower: ArrayLike = -np.inf,
        upper: ArrayLike = np.inf,
        variables: ArrayLike | None = None,
        name: Names = None,
    ) -> NDArray[np.intp]:
        """Adds `lower <= A @ x[variables] <= upper`, and returns the indices of the new rows.

        A vector `A` is one row. `name` is one name per row, or a stem that gets subscripts.
        """
        rows = Rows(A, lower=lower, upper=upper, variables=variables)
        first = self.num_rows
        self._core.add_rows(
            _constraints.to_row_arrays(rows, self.num_variables),
            _arrays.names(name, () if len(rows) == 1 else (len(rows),)),
        )
        return np.arange(first, self.num_rows)

    def add_cone(
        self,
        kind: ConeKind | str,
        A: MatrixLike,
        b: ArrayLike = 0.0,
        *,
        weights: ArrayLike = (),
        variables: ArrayLike | None = None,
        name: str | None = None,
    ) -> int:
        """Requires `A @ x[variables] + b` to lie in a cone, and returns the cone's index.

        `ConeKind` gives the order of the members. A power cone has one weight per base.
        """
        A = _arrays.matrix("A", A)
        names = None if name is None else [name]
        added = self.add_cones(
            kind, A, b, sizes=[A.shape[0]], weights=weights, variables=variables, name=names
        )
        return int(added[0])

    def add_cones(
        self,
        kind: ConeKind | str,
        A: MatrixLike,
        b: ArrayLike = 0.0,
        *,
        sizes: int | Sequence[int],
        weights: ArrayLike = (),
        variables: ArrayLike | None = None,
        name: Names = None,
    ) -> NDArray[np.intp]:
        """Splits `A @ x[variables] + b` into consecutive cones, and returns their indices.

        `sizes` is the number of members of every cone, or of each. `weights` is one vector for all
        the cones, or one row for each. This is much faster than a loop over `add_cone`.
        """
        A = _arrays.matrix("A", A)
        members = _cone_sizes(sizes, A.shape[0])
        shape = (len(members), np.atleast_1d(_arrays.reals("weights", weights)).shape[-1])
        first = self.num_cones
        self._core.add_cones(
            (
                np.full(len(members), CONE_KINDS.index(ConeKind(kind)), dtype=np.int32),
                members,
                _arrays.to_csr(A, variables, self.num_variables),
                _arrays.spread("b", b, A.shape[:1]),
                _arrays.spread("weights", weights, shape).reshape(shape).tolist(),
            ),
            _arrays.names(name, members.shape),
        )
        return np.arange(first, self.num_cones)

    def add_quadratic_cost(self, P: MatrixLike, *, variables: ArrayLike | None = None) -> None:
        """Adds `x[variables] @ P @ x[variables] / 2` to the objective.

        Every entry counts as written, so give both triangles. The objective must end up convex
        when minimizing and concave when maximizing; `solve` raises `InputError` otherwise.
        """
        entries = _arrays.matrix("P", P).tocoo()
        if entries.shape[0] != entries.shape[1]:
            raise InputError(f"P has shape {entries.shape}, but a square matrix is needed")
        chosen = _arrays.columns("P", entries.shape[1], variables, self.num_variables)
        first, second = (
            side.astype(np.int32) if chosen is None else chosen[side]
            for side in (entries.row, entries.col)
        )
        self._core.add_quadratic_terms((entries.data / 2, first, second))

    def set_bounds(self, variables: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> None:
        """Replaces the bounds of the variables with these indices."""
        which = _arrays.indices(variables, self.num_variables)
        self._core.set_bounds(which.ravel(), *_arrays.limits(lower, upper, which.shape))

    def set_cost(self, variables: ArrayLike, cost: ArrayLike) -> None:
        """Replaces the linear cost of the variables with these indices."""
        which = _arrays.indices(variables, self.num_variables)
        self._core.set_cost(which.ravel(), _arrays.spread("cost", cost, which.shape))

    def set_integer(self, variables: ArrayLike, integer: ArrayLike = True) -> None:
        """Makes the variables with these indices integer or continuous."""
        which = _arrays.indices(variables, self.num_variables)
        self._core.set_integer(which.ravel(), _arrays.flags("integer", integer, which.shape))

    @property
    def sense(self) -> Sense:
        """Either "minimize" or "maximize". Can be set."""
        return "maximize" if self._core.maximize else "minimize"

    @sense.setter
    def sense(self, sense: Sense) -> None:
        if sense not in ("minimize", "maximize"):
            raise InputError(f"sense must be 'minimize' or 'maximize', not {sense!r}")
        self._core.maximize = sense == "maximize"

    @property
    def objective_constant(self) -> float:
        """The constant term of the objective. Can be set."""
        return self._core.constant

    @objective_constant.setter
    def objective_constant(self, constant: float) -> None:
        self._core.constant = float(_arrays.spread("objective_constant", constant, ())[0])

    @property
    def num_variables(self) -> int:
        """The number of variables."""
        return self._core.counts()[0]

    @property
    def num_rows(self) -> int:
        """The number of linear rows."""
        return self._core.counts()[1]

    @property
    def num_cones(self) -> int:
        """The number of cones."""
        return self._core.counts()[2]

    @property
    def lower(self) -> Vector:
        """The lower bound of each variable."""
        return _arrays.read_only(self._core.variables()[0])

    @property
    def upper(self) -> Vector:
        """The upper bound of each variable."""
        return _arrays.read_only(self._core.variables()[1])

    @property
    def cost(self) -> Vector:
        """The linear cost of each variable."""
        return _arrays.read_only(self._core.variables()[2])

    @property
    def integer(self) -> NDArray[np.bool_]:
        """Whether each variable is integer."""
        return _arrays.read_only(self._core.variables()[3].astype(np.bool_))

    @property
    def quadratic_cost(self) -> sp.csr_array:
        """The symmetric matrix P of the objective."""
        values, first, second = self._core.quadratic_terms()
        half = sp.csr_array((values, (first, second)), shape=(self.num_variables,) * 2)
        return half + half.T

    @property
    def rows(self) -> Rows:
        """All the linear rows."""
        return _constraints.from_row_arrays(self._core.rows(), self.num_variables)

    @property
    def cones(self) -> list[Cone]:
        """All the cones."""
        return _constraints.from_cone_arrays(self._core.cones(), self.num_variables)

    @property
    def variable_names(self) -> list[str]:
        """The given names, with x7 for variable 7 if it has none."""
        return self._core.variable_names()

    @property
    def row_names(self) -> list[str]:
        """The given names, with r7 for row 7 if it has none."""
        return self._core.row_names()

    @property
    def cone_names(self) -> list[str]:
        """The given names, with k7 for cone 7 if it has none."""
        return self._core.cone_names()

    def __eq__(self, other: object) -> bool:
        return self._core.equals(other._core) if isinstance(other, Model) else NotImplemented

    def __repr__(self) -> str:
        return (
            f"<loxia.Model: {self.sense}, {self.num_variables} variables "
            f"({self.integer.sum()} integer), {self.num_rows} rows, {self.num_cones} cones>"
        )

    def __getstate__(self) -> dict[str, Any]:
        variable_names, row_names, cone_names = self._core.given_names()
        return {
            "sense": self.sense,
            "constant": self.objective_constant,
            "variables": (self._core.variables(), variable_names),
            "rows": (self._core.rows(), row_names),
            "cones": (self._core.cones(), cone_names),
            "quadratic_terms": self._core.quadratic_terms(),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._core = _core.Model()
        self.sense = state["sense"]
        self.objective_constant = state["constant"]
        self._core.add_variables(*state["variables"])
        self._core.add_rows(*state["rows"])
        self._core.add_cones(*state["cones"])
        self._core.add_quadratic_terms(state["quadratic_terms"])


def core_of(model: Model) -> _core.Model:
    """Returns the extension module's model. Raises `TypeError` if a caller gave something else."""
    if not isinstance(model, Model):
        raise TypeError(f"model must be a loxia.Model, not {type(model).__name__}")
    return model._core


def wrap(core: _core.Model) -> Model:
    """Returns the model around one that the extension module made."""
    model = Model()
    model._core = core
    return model


def _cone_sizes(sizes: int | Sequence[int], rows: int) -> Indices:
    given = np.asarray(sizes)
    if given.ndim > 1 or (given.size and (given.dtype.kind not in "iu" or given.min() < 1)):
        raise InputError(f"sizes must be one positive count or a sequence of them, not {sizes!r}")
    each = np.full(rows // int(given), given) if given.ndim == 0 else given
    if each.sum() != rows:
        raise InputError(f"A has {rows} rows, which do not split into cones of sizes {sizes!r}")
    return each.astype(np.int32)
