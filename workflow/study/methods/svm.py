"""A class-balanced, cross-validated support vector machine with a Gaussian kernel."""

import numpy as np
from sklearn.svm import SVC

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.gaussian import log_kernel

from ..trials import Training
from .base import Model, Options
from .reference import Function, cross_validated

# On rows of unit RMS norm, gamma = 1 is scikit-learn's "scale".
GRID = [{"gamma": gamma, "C": c} for gamma in (1, 0.3, 3, 0.1, 8) for c in (10, 1, 100, 0.3)]
TUNING_ROWS = 3000


def _kernel(first: Array, second: Array, gamma: float) -> Array:
    return np.exp(2 * gamma * log_kernel(first, second))


def _learn(rows: Array, labels: Array, point: Options) -> Function:
    # libsvm's own kernel is slow, but a large one does not fit in memory.
    is_small = len(rows) <= TUNING_ROWS
    machine = SVC(
        **point,
        kernel="precomputed" if is_small else "rbf",
        class_weight="balanced",
        cache_size=500,
    )
    machine.fit(_kernel(rows, rows, point["gamma"]) if is_small else rows, labels)
    support = rows[machine.support_]

    def decision(new: Array) -> Array:
        # The same sum as decision_function, many times faster through BLAS.
        blocks = np.array_split(new, len(new) // 1000 + 1)
        kernels = (_kernel(block, support, point["gamma"]) for block in blocks)
        return np.concatenate([k @ machine.dual_coef_[0] for k in kernels]) + machine.intercept_[0]

    return decision


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    return cross_validated(_learn, GRID, training, TUNING_ROWS, random)
