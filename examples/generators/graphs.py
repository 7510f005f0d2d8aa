"""Partitions of a random graph. A binary for each pair of vertices says whether they are apart."""

from __future__ import annotations

import numpy as np

from .cbf_writer import Affine, Expression, Model, total

EDGE_DENSITY = 0.5
HEAVIEST_EDGE = 10


def _partition(model: Model, n: int, parts: int, rng: np.random.Generator) -> Affine:
    """Returns the weight of the edges that are cut.

    With each vertex at a corner of a regular simplex, the Gram matrix has 1 for a pair in one part
    and -1 / (parts - 1) otherwise. Such a matrix is PSD only if it comes from a partition.
    """
    gram: list[list[Expression]] = []
    cut: list[Affine] = []
    for i in range(n):
        apart = [model.binary() for _ in range(i)]
        gram.append([*(1 - y * (parts / (parts - 1)) for y in apart), 1.0])
        edges = [y for y in apart if rng.random() < EDGE_DENSITY]
        cut += [y * int(rng.integers(1, HEAVIEST_EDGE + 1)) for y in edges]
    model.semidefinite(gram)
    return total(cut)


def max_cut(model: Model, n: int, rng: np.random.Generator) -> None:
    """The heaviest cut of a graph with n vertices: a PSD block of order n."""
    model.maximize(_partition(model, n, 2, rng))


def k_partition(model: Model, n: int, rng: np.random.Generator, parts: int = 3) -> None:
    """The 3-partition of n vertices with the least weight inside its parts: a block of order n."""
    cut = _partition(model, n, parts, rng)
    model.minimize(sum(cut.terms.values()) - cut)
