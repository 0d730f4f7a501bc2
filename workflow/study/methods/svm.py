"""A class-balanced, cross-validated support vector machine with a Gaussian kernel."""

import numpy as np
from sklearn.svm import SVC

from sinkhorn_detector.arrays import Array

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options
from .kernels import gaussian_kernel
from .reference import Function, cross_validated, tuned_alike

METHODS = {
    "svm-tuned": Method(
        tuned_alike="svm", chooses_features=True, also_raw=True, image_family="tuned", loads=()
    ),
    "svm": Method(tunes_itself=True, family="references", loads=(), sees_images=True),
}
# On rows of unit RMS norm, gamma = 1 is scikit-learn's "scale".
GRID = [{"gamma": gamma, "C": c} for gamma in (1, 0.3, 3, 0.1, 8) for c in (10, 1, 100, 0.3)]
TUNING_ROWS = 3000


def _learn(rows: Array, labels: Array, point: Options) -> Function:
    # libsvm's own kernel is slow, but a large one does not fit in memory.
    is_small = len(rows) <= TUNING_ROWS
    machine = SVC(
        **point,
        kernel="precomputed" if is_small else "rbf",
        class_weight="balanced",
        cache_size=500,
    )
    machine.fit(gaussian_kernel(rows, rows, point["gamma"]) if is_small else rows, labels)
    support = rows[machine.support_]
    coefficients = machine.dual_coef_[0]
    intercept = machine.intercept_[0]

    def decision(new: Array) -> Array:
        # The same sum as decision_function, many times faster through BLAS.
        blocks = np.array_split(new, len(new) // 1000 + 1)
        kernels = (gaussian_kernel(block, support, point["gamma"]) for block in blocks)
        return np.concatenate([kernel @ coefficients for kernel in kernels]) + intercept

    return decision


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if options["method"] == "svm-tuned":
        return tuned_alike(_learn, training, options, random)
    return cross_validated(_learn, GRID, training, TUNING_ROWS, random)
