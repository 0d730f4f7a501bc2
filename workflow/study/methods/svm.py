"""A class-balanced support vector machine with a Gaussian kernel."""

import numpy as np
from sklearn.svm import SVC

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options, loss_weight
from .kernels import gaussian_kernel

# libsvm's own kernel is slow, but that of more rows than this does not fit in memory.
MOST_PRECOMPUTED_ROWS = 3000


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    rows = training.rows
    # On rows of unit RMS norm, gamma = 1 is scikit-learn's "scale".
    gamma = options["gamma"]
    is_small = len(rows) <= MOST_PRECOMPUTED_ROWS
    machine = SVC(
        C=loss_weight(options),
        gamma=gamma,
        kernel="precomputed" if is_small else "rbf",
        class_weight="balanced",
        cache_size=500,
    )
    machine.fit(gaussian_kernel(rows, rows, gamma) if is_small else rows, training.labels)
    support = rows[machine.support_]
    coefficients = machine.dual_coef_[0]
    intercept = machine.intercept_[0]

    def decision(new: Array) -> Array:
        # The same sum as decision_function, many times faster through BLAS.
        blocks = np.array_split(new, len(new) // 1000 + 1)
        kernels = (gaussian_kernel(block, support, gamma) for block in blocks)
        return np.concatenate([kernel @ coefficients for kernel in kernels]) + intercept

    return Classifier(decision)
