"""Discrete experimental design.

Choose how often to run each of 2 n experiments, 3 n runs in all and none more than 3 times, so
that the information matrix M = sum of count_k v_k v_k' for n parameters is as large as possible.
"""

from __future__ import annotations

import numpy as np

from .cbf_writer import Affine, Expression, Model, dot, total

MOST_REPEATS = 3


def _information(model: Model, n: int, rng: np.random.Generator) -> list[list[Affine]]:
    vectors = np.round(rng.normal(size=(n, 2 * n)) / np.sqrt(n), 3)
    counts = [model.variable(0, MOST_REPEATS, integer=True) for _ in range(2 * n)]
    model.at_most(total(counts), 3 * n)
    return [[dot(vectors[i] * vectors[j], counts) for j in range(i + 1)] for i in range(n)]


def a_optimal(model: Model, n: int, rng: np.random.Generator) -> None:
    """A-optimal design for n parameters: n PSD blocks of order n + 1."""
    information = _information(model, n, rng)
    variances = [model.variable() for _ in range(n)]
    for k, variance in enumerate(variances):
        # By the Schur complement, variance >= inverse(M)[k, k].
        last: list[Expression] = [*(float(j == k) for j in range(n)), variance]
        model.semidefinite([*information, last])
    model.minimize(total(variances))


def d_optimal(model: Model, n: int, rng: np.random.Generator) -> None:
    """D-optimal design for n parameters: a PSD block of order 2 n, and n exponential cones."""
    # det M >= prod Z[k, k] if [M Z; Z' diag(Z)] is PSD for a lower triangular Z.
    rows: list[list[Expression]] = [list(row) for row in _information(model, n, rng)]
    logarithms = [model.variable() for _ in range(n)]
    for k, logarithm in enumerate(logarithms):
        column = [model.variable() for _ in range(k, n)]
        rows.append([*[0.0] * k, *column, *[0.0] * k, column[0]])
        model.in_cone("EXP", [column[0], 1, logarithm])
    model.semidefinite(rows)
    model.maximize(total(logarithms))


def e_optimal(model: Model, n: int, rng: np.random.Generator) -> None:
    """E-optimal design for n parameters: a PSD block of order n."""
    information = _information(model, n, rng)
    least_eigenvalue = model.variable()
    model.semidefinite([[*row[:-1], row[-1] - least_eigenvalue] for row in information])
    model.maximize(least_eigenvalue)
