"""Robust testing over Gaussian-kernel MMD balls, on the pooled training rows as support."""

import clarabel
import numpy as np
from scipy import sparse

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, FitFailure, Options, subsample, typical
from .kernels import squared_distances


class OverlapProgram:
    """The cone program for p_1 and p_2 with the largest overlap, each in a ball around its sample.

    Its variables are p_1, p_2, and their minimum. Building it takes longer than solving it, so it
    is built once for all radii, and in the solver's own form.
    """

    def __init__(self, gram: Array, labels: Array) -> None:
        values, vectors = np.linalg.eigh(gram)
        kept = values > 1e-9 * values[-1]
        root = (vectors[:, kept] * np.sqrt(values[kept])).T
        self._centres = [root @ ((labels == k) / np.sum(labels == k)) for k in (0, 1)]
        self._n = n = len(labels)
        same, none = np.eye(n), np.zeros((n, n))
        ones, zeros = np.ones((1, n)), np.zeros((1, n))
        ball, no_ball = np.vstack([zeros, root]), np.zeros((len(root) + 1, n))
        # Each block of rows is subtracted from its part of the right-hand side, to lie in a cone.
        blocks = [
            # Each distribution sums to 1.
            [ones, zeros, zeros],
            [zeros, ones, zeros],
            # Neither is negative, or below their minimum.
            [-same, none, none],
            [none, -same, none],
            [-same, none, same],
            [none, -same, same],
            # Each lies within the radius of its sample.
            [ball, no_ball, no_ball],
            [no_ball, ball, no_ball],
        ]
        self._matrix = sparse.csc_matrix(np.block(blocks))
        self._cost = np.repeat([0.0, 0.0, -1.0], n)

    def solve(self, share: float) -> Array:
        """Return p_1 and p_2 for a radius that is this share of the samples' own MMD."""
        n = self._n
        first, second = self._centres
        radius = share * np.linalg.norm(first - second)
        right = np.concatenate([[1, 1], np.zeros(4 * n), [radius], first, [radius], second])
        settings = clarabel.DefaultSettings()
        settings.verbose = False
        settings.max_threads = 1
        ball = clarabel.SecondOrderConeT(len(first) + 1)
        cones = [clarabel.ZeroConeT(2), clarabel.NonnegativeConeT(4 * n), ball, ball]
        linear = sparse.csc_matrix((3 * n, 3 * n))
        solver = clarabel.DefaultSolver(linear, self._cost, self._matrix, right, cones, settings)
        solution = solver.solve()
        values = solution.x
        if str(solution.status) not in ("Solved", "AlmostSolved"):
            import scs

            data = {"A": self._matrix, "b": right, "c": self._cost}
            sizes = {"z": 2, "l": 4 * n, "q": [len(first) + 1] * 2}
            second_try = scs.solve(data, sizes, verbose=False, eps_abs=1e-5, eps_rel=1e-5)
            if second_try["info"]["status_val"] != scs.SOLVED:
                raise FitFailure
            values = second_try["x"]
        return np.reshape(values, (3, n))[:2]


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    used = subsample(training, options["max_rows"], random)
    points, labels = training.rows[used], training.labels[used]
    # The grid points of one fold share the distances, and those of one bandwidth the program.
    programs = training.fits if options["in_fold"] else {}
    if "squares" not in programs:
        programs["squares"] = squared_distances(points, points)
    squares = programs["squares"]
    bandwidth = options["bandwidth"] * typical(np.sqrt(squares))
    if bandwidth not in programs:
        programs[bandwidth] = OverlapProgram(np.exp(-squares / (2 * bandwidth**2)), labels)
    first, second = programs[bandwidth].solve(options["radius"])

    def decision(rows: Array) -> Array:
        return np.exp(-squared_distances(rows, points) / (2 * bandwidth**2)) @ (second - first)

    return Classifier(decision, rows_used=len(points), subsample=used)
