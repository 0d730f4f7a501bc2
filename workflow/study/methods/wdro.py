"""Robust testing over Wasserstein balls: the two least favourable distributions on the pooled
training rows, extended to new rows by their nearest neighbours."""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array

from ..trials import Training
from .base import Model, Options, support, typical

NEIGHBOURS = 5


def least_favourable(costs: Array, labels: Array, radius: float) -> Array:
    """p_1 and p_2 with the largest overlap. Row i of the plan moves the mass of training row i."""
    n = len(labels)
    members = [(labels == k).astype(float) for k in (0, 1)]
    arrivals = [sparse.kron(member[None], sparse.eye(n)) for member in members]
    spending = np.array([(member[:, None] * costs).ravel() for member in members])
    result = linprog(
        np.append(np.zeros(n * n), -np.ones(n)),
        A_ub=sparse.bmat(
            [*([-a, sparse.eye(n)] for a in arrivals), [sparse.csr_array(spending), None]]
        ),
        b_ub=np.append(np.zeros(2 * n), [radius, radius]),
        A_eq=sparse.hstack([sparse.kron(sparse.eye(n), np.ones((1, n))), sparse.csr_array((n, n))]),
        b_eq=1 / np.bincount(labels)[labels],
    )
    if not result.success:
        raise RuntimeError(f"the WDRO linear program failed: {result.message}")
    return np.array([arrival @ result.x[: n * n] for arrival in arrivals])


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    points, labels = support(training, options["max_rows"], random)
    costs = cdist(points, points)
    first, second = least_favourable(costs / typical(costs), labels, options["radius"])
    # A row whose mass has all left keeps a faint vote, which only breaks ties.
    votes = (second - first) / (first + second + 1e-12) + 1e-6 * (2 * labels - 1)

    def decision(rows: Array) -> Array:
        distances = cdist(rows, points)
        nearest = distances.argsort(axis=1, kind="stable")[:, :NEIGHBOURS]
        weights = 1 / (np.take_along_axis(distances, nearest, axis=1) + 1e-12)
        return (weights * votes[nearest]).sum(axis=1) / weights.sum(axis=1)

    return Model(decision, rows_used=len(points))
