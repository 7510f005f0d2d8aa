"""Reads CBF files. It shares no code with the solver, so that it can check the solver's points."""

from __future__ import annotations

import gzip
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

SQRT2 = math.sqrt(2)

Vector = NDArray[np.float64]
Sections = dict[str, list[list[str]]]


@dataclass(frozen=True)
class Program:
    """Minimize sign (c'x + constant) subject to a x + b in the listed CBF cones.

    x is laid out as in Loxia's results. The rows of a cone named PSD are a lower triangle, row by
    row, with the entries off the diagonal times sqrt 2.
    """

    sign: float
    c: Vector
    constant: float
    a: Any
    b: Vector
    cones: list[tuple[str, int]]
    integers: list[int]
    weights: dict[str, Vector]  # Of the power cones, by names such as @0:POW.

    def blocks(self) -> Iterator[tuple[str, range]]:
        """Each cone that constrains something, with its rows."""
        first = 0
        for name, size in self.cones:
            if name != "F" and size > 0:
                yield name, range(first, first + size)
            first += size


def _read_sections(path: Path) -> Sections:
    with gzip.open(path, "rt") if path.suffix == ".gz" else path.open() as file:
        lines = iter([words for line in file if (words := line.split()) and words[0][0] != "#"])
    sections: Sections = defaultdict(list)
    for keyword, *_ in lines:
        if keyword == "CHANGE":
            break
        header = next(lines)
        if keyword in {"VER", "OBJSENSE", "OBJBCOORD"}:
            sections[keyword] = [header]
        else:
            count = sum(map(int, header)) if keyword.endswith("CONES") else int(header[-1])
            sections[keyword] = [next(lines) for _ in range(count)]
    if not sections["VER"]:
        raise ValueError("no VER section")
    return sections


def _triangle(order: int) -> int:
    return order * (order + 1) // 2


def _entry(first: int, row: str, column: str, value: str, scale: float) -> tuple[int, float]:
    """The place of an entry in the triangle at `first`, and its value, scaled off the diagonal."""
    low, high = sorted((int(row), int(column)))
    return first + _triangle(high) + low, float(value) * (1 if low == high else scale)


def _lay_out(
    scalar: list[list[str]], matrices: list[list[str]]
) -> tuple[list[tuple[str, int]], list[int]]:
    """The cones of scalar blocks followed by matrix blocks, and where each matrix starts."""
    cones = [(name, int(size)) for name, size in scalar]
    starts = []
    for (order,) in matrices:
        starts.append(sum(size for _, size in cones))
        cones.append(("PSD", _triangle(int(order))))
    return cones, starts


def triangle_scales(size: int) -> Vector:
    """1 for each diagonal entry of a triangle of this size, and sqrt 2 for the others."""
    rows, columns = np.tril_indices(math.isqrt(2 * size))
    return np.where(rows == columns, 1.0, SQRT2)


def _power_weights(sections: Sections) -> dict[str, Vector]:
    weights = {}
    for kind in ("POW", "POW*"):
        numbers = iter(float(word) for (word,) in sections[kind + "CONES"])
        for index, count in enumerate(numbers):
            given = np.array([next(numbers) for _ in range(int(count))])
            weights[f"@{index}:{kind}"] = given / given.sum()
    return weights


def _assemble(sections: Sections) -> Program:
    row_cones, row_starts = _lay_out(sections["CON"], sections["PSDCON"])
    column_cones, column_starts = _lay_out(sections["VAR"], sections["PSDVAR"])
    m = sum(size for _, size in row_cones)
    n = sum(size for _, size in column_cones)

    def trace_term(k: str, row: str, column: str, value: str) -> tuple[int, float]:
        return _entry(column_starts[int(k)], row, column, value, 2)

    def matrix_row(k: str, row: str, column: str, value: str) -> tuple[int, float]:
        return _entry(row_starts[int(k)], row, column, value, SQRT2)

    c = np.zeros(n)
    costs = [(int(j), float(value)) for j, value in sections["OBJACOORD"]]
    for column, cost in costs + [trace_term(*line) for line in sections["OBJFCOORD"]]:
        c[column] = cost
    b = np.zeros(m + n)
    constants = [(int(i), float(value)) for i, value in sections["BCOORD"]]
    for row, constant in constants + [matrix_row(*line) for line in sections["DCOORD"]]:
        b[row] = constant

    entries = [(int(i), int(j), float(value)) for i, j, value in sections["ACOORD"]]
    entries += [(int(i), *trace_term(*term)) for i, *term in sections["FCOORD"]]
    for k, j, *entry in sections["HCOORD"]:
        row, coefficient = matrix_row(k, *entry)
        entries.append((row, int(j), coefficient))
    scales = [triangle_scales(k) if name == "PSD" else np.ones(k) for name, k in column_cones]
    entries += [(m + j, j, scale) for j, scale in enumerate(np.concatenate([[], *scales]))]
    rows, columns, values = zip(*entries, strict=True) if entries else ((), (), ())
    return Program(
        sign=-1 if sections["OBJSENSE"] == [["MAX"]] else 1,
        c=c,
        constant=sum(float(value) for (value,) in sections["OBJBCOORD"]),
        a=sparse.csr_matrix((values, (rows, columns)), shape=(m + n, n)),
        b=b,
        cones=row_cones + column_cones,
        integers=[int(j) for (j,) in sections["INT"]],
        weights=_power_weights(sections),
    )


def read_program(path: Path) -> Program:
    """Reads a plain or gzipped file. Raises `ValueError` if it is malformed."""
    try:
        return _assemble(_read_sections(path))
    except (StopIteration, IndexError, TypeError, ValueError, EOFError, gzip.BadGzipFile) as error:
        raise ValueError(f"{path} is not valid CBF: {str(error) or 'it ends early'}") from error
