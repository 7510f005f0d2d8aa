"""Statistical models that select a few features."""

from __future__ import annotations

import numpy as np

from .cbf_writer import Expression, Model, dot, total

RIDGE = 1.0
NOISE = 0.5


def _support_size(features: int) -> int:
    return max(1, round(features**0.5) - 1)


def least_squares(model: Model, n: int, rng: np.random.Generator, rounded: bool = False) -> None:
    """Ridge regression on a few of n features, with n samples: a PSD block of order n + 1."""
    # With the features z, the least |A x - b|^2 + ridge |x|^2 is b' inverse(K) b, where
    # K = I + A diag(z) A' / ridge.
    k = _support_size(n)
    a = np.round(rng.normal(size=(n, n)) / np.sqrt(n), 6 if rounded else 3)
    signal = a[:, rng.choice(n, k, replace=False)] @ rng.normal(size=k)
    b = np.round(signal + NOISE * rng.normal(size=n) * np.sqrt(k / n), 3)
    used = [model.binary() for _ in range(n)]
    loss = model.variable()
    rows: list[list[Expression]] = [[] for _ in range(n)]
    for i, j in zip(*np.tril_indices(n), strict=True):
        products = a[i] * a[j] / RIDGE
        if rounded:
            products = np.array([float(f"{value:.6g}") for value in products])
        rows[i].append(dot(products, used) + float(i == j))
    model.semidefinite([*rows, [*b, loss]])
    model.at_most(total(used), k)
    model.minimize(loss)


def rounded_least_squares(model: Model, n: int, rng: np.random.Generator) -> None:
    """Such a regression written with six digits, so that no matrix has rank one exactly."""
    least_squares(model, n, rng, rounded=True)


def sparse_pca(model: Model, n: int, rng: np.random.Generator) -> None:
    """The principal component on a few of n features: a PSD block of order n."""
    k = _support_size(n)
    spike = np.zeros(n)
    spike[rng.choice(n, k, replace=False)] = rng.normal(size=k) / np.sqrt(k)
    samples = rng.normal(size=(2 * n, n)) + np.outer(rng.normal(size=2 * n), spike)
    covariance = np.round(samples.T @ samples / (2 * n), 4)
    used = [model.binary() for _ in range(n)]
    # X stands for x x' with |x| = 1, so an entry off the diagonal is at most a half.
    x = [[model.variable() for _ in range(i + 1)] for i in range(n)]
    for i in range(n):
        model.at_most(x[i][i], used[i])
        for j in range(i):
            for switch in (used[i], used[j]):
                model.at_most(x[i][j], 0.5 * switch)
                model.at_most(-x[i][j], 0.5 * switch)
    model.equal(total(row[-1] for row in x), 1)
    model.at_most(total(used), k)
    model.semidefinite(x)
    weights = 2 * covariance - np.diag(np.diag(covariance))
    model.maximize(total(dot(weights[i, : i + 1], x[i]) for i in range(n)))
