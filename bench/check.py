"""Checks a point against a program, with the absolute tolerances of Coey, Lubin and Vielma."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from .cbf import SQRT2, Program, Vector, triangle_scales

TOLERANCES = {
    "integer": 1e-6,
    "linear": 1e-6,
    "second-order": 1e-5,
    "exponential": 1e-5,
    "power": 1e-5,
    "PSD": 1e-4,
}
LARGEST_EXPONENT = 700


def _exponential(r: float, s: float, t: float) -> float:
    """The least move of r or of t into r >= s exp(t / s), or the distance to the face s = 0."""
    to_face = max(-r, abs(s), t)
    if s <= 0:
        return to_face
    by_r = s * math.exp(min(t / s, LARGEST_EXPONENT)) - r
    by_t = t + s * (math.log(s) - math.log(r)) if r > 0 else math.inf
    return min(to_face, by_r, by_t)


def _power(y: Vector, weights: Vector, is_dual: bool) -> float:
    bases, tail = np.split(y, [len(weights)])
    # The mean is infinitely steep at zero, so a base there may move by the linear tolerance.
    lifted = np.maximum(bases, TOLERANCES["linear"]) / (weights if is_dual else 1)
    return float(max(-bases.min(), np.linalg.norm(tail) - np.prod(lifted**weights)))


def _semidefinite(y: Vector) -> float:
    order = math.isqrt(2 * len(y))
    matrix = np.zeros((order, order))
    matrix[np.tril_indices(order)] = y / triangle_scales(len(y))
    return float(-np.linalg.eigvalsh(matrix, UPLO="L")[0])


def _violation(program: Program, cone: str, y: Vector) -> tuple[str, float]:
    if cone in ("L+", "L-", "L="):
        return "linear", float(np.max({"L+": -y, "L-": y, "L=": np.abs(y)}[cone]))
    if cone in ("Q", "QR"):
        if cone == "QR":
            y = np.concatenate([[(y[0] + y[1]) / SQRT2, (y[0] - y[1]) / SQRT2], y[2:]])
        return "second-order", float(np.linalg.norm(y[1:]) - y[0])
    if cone in ("EXP", "EXP*"):
        r, s, t = y if cone == "EXP" else (math.e * y[0], -y[2], -y[1])
        return "exponential", _exponential(float(r), float(s), float(t))
    if cone == "PSD":
        return "PSD", _semidefinite(y)
    if cone in program.weights:
        return "power", _power(y, program.weights[cone], is_dual=cone.endswith("*"))
    raise ValueError(f"the cone {cone} cannot be checked")


def _violations(program: Program, x: Vector) -> Iterator[tuple[str, float]]:
    integers = x[program.integers]
    yield "integer", float(np.max(np.abs(integers - np.round(integers)), initial=0))
    y = program.a @ x + program.b
    for cone, rows in program.blocks():
        yield _violation(program, cone, y[rows.start : rows.stop])


def fault(program: Program, x: Vector) -> str:
    """The violation that most exceeds its tolerance; empty if x is feasible."""
    if x.shape != program.c.shape or not np.isfinite(x).all():
        return f"the point does not have {len(program.c)} finite values"
    kind, amount = max(_violations(program, x), key=lambda found: found[1] / TOLERANCES[found[0]])
    return f"{kind} violation {amount:.1e}" if amount > TOLERANCES[kind] else ""
