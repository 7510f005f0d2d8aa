"""Seeded generators of mixed-integer conic models of any size."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from . import design, graphs, portfolio, sparsity, truss
from .cbf_writer import Model

LEAST_SIZE = 2

FAMILIES: dict[str, Callable[[Model, int, np.random.Generator], None]] = {
    "design-a": design.a_optimal,
    "design-d": design.d_optimal,
    "design-e": design.e_optimal,
    "portfolio": portfolio.portfolio,
    "truss": truss.truss,
    "bridge": truss.bridge,
    "max-cut": graphs.max_cut,
    "k-partition": graphs.k_partition,
    "least-squares": sparsity.least_squares,
    "rounded-least-squares": sparsity.rounded_least_squares,
    "sparse-pca": sparsity.sparse_pca,
}


def generate(family: str, size: int, seed: int = 0) -> str:
    """The model as CBF text. The same arguments give the same model."""
    if family not in FAMILIES:
        raise ValueError(f"unknown family '{family}'; the families are {', '.join(FAMILIES)}")
    if size < LEAST_SIZE or seed < 0:
        raise ValueError(f"the size must be at least {LEAST_SIZE}, and the seed at least 0")
    model = Model(f"python -m examples.generators {family} {size} --seed {seed}")
    FAMILIES[family](model, size, np.random.default_rng(seed))
    return model.cbf()
