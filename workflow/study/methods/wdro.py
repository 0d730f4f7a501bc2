"""Robust testing over Wasserstein balls.

It finds the two least favourable distributions on the pooled training rows. Kernel smoothing
extends them to new rows.
"""

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options, support, typical

# Of a smoothed density, against the linear program's rounding.
FLOOR = 1e-6


def least_favourable(costs: Array, labels: Array, radius: float) -> Array:
    """Return p_1 and p_2 with the largest overlap.

    Row i of the plan moves the mass of training row i.
    """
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


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    points, labels = support(training, options["max_rows"], random)
    costs = cdist(points, points)
    # The program does not depend on the bandwidth, so the grid points of one fold share it.
    solved = training.fits if options.get("in_fold") else {}
    radius = options["radius"]
    if radius not in solved:
        solved[radius] = least_favourable(costs / typical(costs), labels, radius)
    first, second = np.maximum(solved[radius], 0)
    bandwidth = options["bandwidth"] * typical(costs)

    def log_ratio(rows: Array) -> Array:
        exponents = -cdist(rows, points, "sqeuclidean") / (2 * bandwidth**2)
        kernel = np.exp(exponents - exponents.max(axis=1, keepdims=True))
        return np.log((kernel @ second + FLOOR) / (kernel @ first + FLOOR))

    return Classifier(log_ratio, rows_used=len(points))
