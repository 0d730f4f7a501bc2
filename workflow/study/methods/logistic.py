"""Class-balanced, cross-validated logistic regression."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from sinkhorn_detector.arrays import Array

from ..trials import Training
from .base import Model, Options
from .noisy import noisy_copies
from .reference import Function, cross_validated

GRID = [{"C": c} for c in (10, 1, 100, 0.1, 1000, 0.01, 10_000)]
# Up to here, Newton's method reaches the same optimum sooner.
NEWTON_COLUMNS = 100


def _learn(rows: Array, labels: Array, point: Options) -> Function:
    solver = "newton-cholesky" if rows.shape[1] <= NEWTON_COLUMNS else "lbfgs"
    model = LogisticRegression(
        C=point["C"], class_weight="balanced", solver=solver, max_iter=2000, tol=1e-6
    )
    return model.fit(rows, labels).decision_function


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    if options["method"] == "logistic-noisy":
        training = noisy_copies(training, options["noise"], random)
    return cross_validated(_learn, GRID, training, len(training.rows) * 2, random)
