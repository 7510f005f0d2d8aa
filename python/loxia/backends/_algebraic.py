"""The part of a MIP back end that is the same for every solver with variables and expressions."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from loxia._arrays import Vector
from loxia._constraints import Cone, ConeKind, Rows
from loxia._model import Model
from loxia.backends._mip import MipCapabilities, MipSolver


class AlgebraicSolver(MipSolver):
    """Builds the model from a solver's own variable objects and overloaded operators.

    Such solvers recognise a cone only as a quadratic row over plain variables, so each member gets
    one. They follow the model's own in `_variables`.
    """

    def __init__(self) -> None:
        self._variables: list[Any] = []
        self._cones: list[Cone] = []
        self._count = 0

    @property
    def capabilities(self) -> MipCapabilities:
        """Cones, lazy rows and starts."""
        return MipCapabilities(cones=True, lazy_rows=True, starts=True)

    def load(self, model: Model) -> None:
        """Replaces the solver's model."""
        self._reset(model.objective_constant)
        columns = (part.tolist() for part in (model.lower, model.upper, model.cost, model.integer))
        self._variables = [self._new_variable(*column) for column in zip(*columns, strict=True)]
        self._count = model.num_variables
        self._cones = []
        self.add(model.rows, model.cones)

    def add(self, rows: Rows, cones: Sequence[Cone]) -> None:
        """Adds to the model between solves."""
        for constraint in self._constraints(rows):
            self._add_constraint(constraint)
        for cone in cones:
            self._add_cone(cone)

    def _add_cone(self, cone: Cone) -> None:
        heads = 2 if cone.kind == ConeKind.ROTATED_SECOND_ORDER else 1
        members = [
            self._new_variable(0.0 if i < heads else -np.inf, np.inf, 0.0, False)
            for i in range(len(cone.b))
        ]
        for member, terms, constant in zip(members, self._sums(cone.A), cone.b, strict=True):
            self._add_constraint(member - terms == float(constant))
        if tail := members[heads:]:
            square = heads * members[0] * members[heads - 1]
            self._add_constraint(sum(t * t for t in tail) <= square)
        self._variables += members
        self._cones.append(cone)

    def _sums(self, A: Any) -> Iterator[Any]:
        data, indices, starts = A.data.tolist(), A.indices.tolist(), A.indptr.tolist()
        for first, end in pairwise(starts):
            yield self._sum(data[first:end], [self._variables[j] for j in indices[first:end]])

    def _constraints(self, rows: Rows) -> Iterator[Any]:
        limits = zip(rows.lower.tolist(), rows.upper.tolist(), strict=True)
        for terms, (lower, upper) in zip(self._sums(rows.A), limits, strict=True):
            if lower == upper:
                yield terms == lower
                continue
            if lower > -np.inf:
                yield terms >= lower
            if upper < np.inf:
                yield terms <= upper

    def _extended(self, x: Vector) -> list[float]:
        """Returns a value for each of `_variables`."""
        members = (cone.A @ x + cone.b for cone in self._cones)
        return [float(value) for value in np.concatenate([x, *members])]

    @abstractmethod
    def _reset(self, constant: float) -> None:
        """Starts an empty model whose objective has this constant."""

    @abstractmethod
    def _new_variable(self, lower: float, upper: float, cost: float, integer: bool) -> Any:
        """Adds a variable, and returns the solver's object for it."""

    @abstractmethod
    def _sum(self, coefficients: list[float], variables: list[Any]) -> Any:
        """Returns a linear expression."""

    @abstractmethod
    def _add_constraint(self, constraint: Any) -> None:
        """Adds a comparison of linear or quadratic expressions."""
