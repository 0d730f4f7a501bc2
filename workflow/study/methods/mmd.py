"""Robust testing over Gaussian-kernel MMD balls, on the pooled training rows as support."""

import warnings

import cvxpy as cp
import numpy as np
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options, support, typical


def least_favourable(gram: Array, labels: Array, share: float) -> Array:
    """Return p_1 and p_2 with the largest overlap, each within a share of the samples' own MMD."""
    values, vectors = np.linalg.eigh(gram)
    kept = values > 1e-9 * values[-1]
    root = (vectors[:, kept] * np.sqrt(values[kept])).T
    empirical = np.array([(labels == k) / np.sum(labels == k) for k in (0, 1)])
    radius = share * np.linalg.norm(root @ (empirical[0] - empirical[1]))
    p = cp.Variable(empirical.shape, nonneg=True)
    balls = [cp.norm(root @ (p[k] - empirical[k])) <= radius for k in (0, 1)]
    program = cp.Problem(
        cp.Maximize(cp.sum(cp.minimum(p[0], p[1]))), [cp.sum(p, axis=1) == 1, *balls]
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Solution may be inaccurate")
        try:
            program.solve(solver=cp.CLARABEL, max_threads=1)
        except cp.SolverError:
            program.solve(solver=cp.SCS)
    return p.value


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    points, labels = support(training, options["max_rows"], random)
    bandwidth = options["bandwidth"] * typical(cdist(points, points))

    def kernel(rows: Array) -> Array:
        return np.exp(-cdist(rows, points, "sqeuclidean") / (2 * bandwidth**2))

    first, second = least_favourable(kernel(points), labels, options["radius"])
    return Classifier(lambda rows: kernel(rows) @ (second - first), rows_used=len(points))
