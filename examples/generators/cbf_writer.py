"""Builds a mixed-integer conic model from affine expressions, and writes it as CBF."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Affine:
    """A constant, plus a coefficient for each of some variables."""

    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0

    def __add__(self, other: Expression) -> Affine:
        return total((self, other))

    def __sub__(self, other: Expression) -> Affine:
        return total((self, -other))

    def __rsub__(self, other: float) -> Affine:
        return total((other, -self))

    def __mul__(self, factor: float) -> Affine:
        return Affine({j: factor * a for j, a in self.terms.items()}, factor * self.constant)

    def __neg__(self) -> Affine:
        return self * -1.0

    __radd__ = __add__
    __rmul__ = __mul__


Expression = Affine | float


def total(parts: Iterable[Expression]) -> Affine:
    """The sum of the parts, without zero terms."""
    terms: dict[int, float] = {}
    constant = 0.0
    for part in parts:
        if not isinstance(part, Affine):
            constant += part
            continue
        constant += part.constant
        for j, a in part.terms.items():
            terms[j] = terms.get(j, 0.0) + a
    return Affine({j: float(a) for j, a in terms.items() if a}, float(constant))


def dot(weights: Iterable[float], parts: Iterable[Affine]) -> Affine:
    return total(part * weight for weight, part in zip(weights, parts, strict=True) if weight)


class Model:
    """Free variables, rows in CBF's cones, and linear matrix inequalities."""

    def __init__(self, comment: str) -> None:
        self._comment = comment
        self._sense = "MIN"
        self._objective = Affine()
        self._variable_count = 0
        self._integers: list[int] = []
        self._cones: list[tuple[str, int]] = []
        self._rows: list[Affine] = []
        self._matrices: list[list[list[Affine]]] = []

    def variable(
        self, lower: float | None = None, upper: float | None = None, *, integer: bool = False
    ) -> Affine:
        if integer:
            self._integers.append(self._variable_count)
        x = Affine({self._variable_count: 1.0})
        self._variable_count += 1
        if lower is not None:
            self.at_most(lower, x)
        if upper is not None:
            self.at_most(x, upper)
        return x

    def binary(self) -> Affine:
        return self.variable(0, 1, integer=True)

    def minimize(self, objective: Affine) -> None:
        self._sense, self._objective = "MIN", total([objective])

    def maximize(self, objective: Affine) -> None:
        self._sense, self._objective = "MAX", total([objective])

    def at_most(self, left: Expression, right: Expression) -> None:
        self.in_cone("L+", [right - left])

    def equal(self, left: Expression, right: Expression) -> None:
        self.in_cone("L=", [right - left])

    def in_cone(self, cone: str, members: Sequence[Expression]) -> None:
        """`cone` is a CBF name: Q is (r, t) with r >= |t|, EXP (r, s, t) with r >= s exp(t / s)."""
        merges = cone.startswith("L") and self._cones and self._cones[-1][0] == cone
        self._cones.append((cone, len(members) + (self._cones.pop()[1] if merges else 0)))
        self._rows += [total([member]) for member in members]

    def semidefinite(self, rows: Sequence[Sequence[Expression]]) -> None:
        """Reads the lower triangle only."""
        self._matrices.append([[total([e]) for e in row[: i + 1]] for i, row in enumerate(rows)])

    def cbf(self) -> str:
        rows = list(enumerate(self._rows))
        entries = [
            (k, i, j, entry)
            for k, matrix in enumerate(self._matrices)
            for i, row in enumerate(matrix)
            for j, entry in enumerate(row)
        ]
        count, constant = self._variable_count, self._objective.constant
        sections = [
            f"# {self._comment}\nVER\n2\n",
            f"OBJSENSE\n{self._sense}\n",
            _section("VAR", [("F", count)], count),
            _section("INT", [(j,) for j in self._integers]),
            _section("PSDCON", [(len(matrix),) for matrix in self._matrices]),
            _section("CON", self._cones, len(rows)),
            _section("OBJACOORD", list(self._objective.terms.items())),
            f"OBJBCOORD\n{constant}\n" if constant else "",
            _section("ACOORD", [(i, *term) for i, row in rows for term in row.terms.items()]),
            _section("BCOORD", [(i, row.constant) for i, row in rows if row.constant]),
            _section(
                "HCOORD", [(k, x, i, j, a) for k, i, j, e in entries for x, a in e.terms.items()]
            ),
            _section("DCOORD", [(k, i, j, e.constant) for k, i, j, e in entries if e.constant]),
        ]
        return "\n".join(filter(None, sections))


def _section(keyword: str, lines: Sequence[Sequence[object]], size: int | None = None) -> str:
    if not lines:
        return ""
    header = str(len(lines)) if size is None else f"{size} {len(lines)}"
    return "\n".join([keyword, header, *(" ".join(map(_word, line)) for line in lines), ""])


def _word(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)
