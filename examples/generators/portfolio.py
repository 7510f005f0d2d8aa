"""A portfolio of sectors, each with a limit on one of three kinds of risk.

The holdings x of a sector have the exposures F x. At most a third of all stocks are held, each
held stock takes a least share, and at most two thirds of the sectors are entered.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .cbf_writer import Affine, Expression, Model, dot, total

STOCKS_PER_SECTOR = 6
FACTORS = 4
UNCERTAIN_DIRECTIONS = 2
UNCERTAINTY = 0.3


def _exposures(x: Sequence[Affine], rng: np.random.Generator, scale: float = 1) -> list[Affine]:
    return [dot(row, x) for row in np.round(scale * rng.normal(0.3, 0.5, (FACTORS, len(x))), 3)]


def _norm_risk(model: Model, x: Sequence[Affine], limit: float, rng: np.random.Generator) -> None:
    model.in_cone("Q", [limit, *_exposures(x, rng)])


def _entropy_risk(
    model: Model, x: Sequence[Affine], limit: float, rng: np.random.Generator
) -> None:
    """The sum of y log y over y = 1 + F x and y = 1 - F x is at most limit^2."""
    terms = []
    for exposure in _exposures(x, rng):
        for y in (1 + exposure, 1 - exposure):
            terms.append(model.variable())
            model.in_cone("EXP", [1, y, -terms[-1]])
    model.at_most(total(terms), limit**2)


def _robust_risk(model: Model, x: Sequence[Affine], limit: float, rng: np.random.Generator) -> None:
    """|(F + sum u_k F_k) x| <= limit whenever |u| <= 1, by the S-lemma."""
    columns = [_exposures(x, rng)]
    columns += [_exposures(x, rng, UNCERTAINTY) for _ in range(UNCERTAIN_DIRECTIONS)]
    multiplier = model.variable()
    rows: list[list[Expression]] = [[limit - multiplier]]
    rows += [[*[0.0] * k, multiplier] for k in range(1, len(columns))]
    rows += [[*(column[i] for column in columns), *[0.0] * i, limit] for i in range(FACTORS)]
    model.semidefinite(rows)


def portfolio(model: Model, sectors: int, rng: np.random.Generator) -> None:
    """A portfolio of n sectors with norm, entropy and robust risk: all three kinds of cone."""
    risks = (_norm_risk, _entropy_risk, _robust_risk)
    least, most = round(0.2 / sectors, 6), min(1.0, round(1.5 / sectors, 6))
    holdings: list[Affine] = []
    held: list[Affine] = []
    entered = [model.binary() for _ in range(sectors)]
    for k in range(sectors):
        x = [model.variable() for _ in range(STOCKS_PER_SECTOR)]
        for holding in x:
            held.append(model.binary())
            model.at_most(least * held[-1], holding)
            model.at_most(holding, most * held[-1])
            model.at_most(held[-1], entered[k])
        risks[k % len(risks)](model, x, round(0.7 / sectors, 6), rng)
        holdings += x
    model.at_most(total(holdings), 1)
    model.at_most(total(held), len(held) // 3)
    model.at_most(total(entered), math.ceil(2 * sectors / 3))
    model.maximize(dot(np.round(rng.uniform(0.04, 0.12, len(holdings)), 4), holdings))
