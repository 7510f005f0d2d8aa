"""Truss topology design with discrete bars.

A grid of nodes hangs on a wall, and neighbours may be joined by a bar of one of a few areas. Find
the lightest truss whose compliance f' inverse(K) f stays within a limit under each load f.
"""

from __future__ import annotations

import itertools

import numpy as np
from numpy.typing import NDArray

from .cbf_writer import Expression, Model, dot, total

AREAS = (1.0, 2.0)
LOADS = 2
COMPLIANCE_ALLOWANCE = 2.0  # Over that of the truss with every bar at the largest area.


def _bars(nodes: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each bar's length, and a row b such that its stiffness matrix is area b b'."""
    height = 2 if nodes < 6 else 3
    places = [divmod(k, height) for k in range(height + nodes)]  # The first column is the wall.
    lengths, rows = [], []
    for first, second in itertools.combinations(range(len(places)), 2):
        step = np.subtract(places[second], places[first])
        if second < height or np.abs(step).max() > 1:
            continue
        length = float(np.linalg.norm(step))
        row = np.zeros((len(places), 2))
        row[first], row[second] = -step, step
        lengths.append(length)
        rows.append(row[height:].ravel() / length**1.5)
    return np.array(lengths), np.array(rows)


def truss(model: Model, nodes: int, rng: np.random.Generator) -> None:
    """The lightest truss on n free nodes, under two loads: two PSD blocks of order 2 n + 1."""
    lengths, bars = _bars(nodes)
    areas = []
    for _ in lengths:
        choices = [model.binary() for _ in AREAS]
        model.at_most(total(choices), 1)
        areas.append(dot(AREAS, choices))
    order = 2 * nodes
    stiffness = [[dot(bars[:, i] * bars[:, j], areas) for j in range(i + 1)] for i in range(order)]
    for case in range(LOADS):
        load = np.zeros((nodes, 2))
        load[max(0, nodes - 1 - case)] = np.round(rng.normal(size=2), 2)
        force = load.ravel()
        least = force @ np.linalg.solve(max(AREAS) * bars.T @ bars, force)
        last: list[Expression] = [*force, float(f"{COMPLIANCE_ALLOWANCE * least:.4g}")]
        model.semidefinite([*stiffness, last])
    model.minimize(dot(lengths, areas))
