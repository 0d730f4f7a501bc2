"""Class-balanced, cross-validated logistic regression."""

from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from sinkhorn_detector.arrays import Array

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options, linear_score
from .copies import changed_copies, noisy_copies
from .reference import Function, cross_validated, tuned_alike

REFERENCE = Method(tunes_itself=True, family="references", loads=(), sees_images=True)
METHODS = {
    "logistic-tuned": Method(
        tuned_alike="logistic", chooses_features=True, also_raw=True, image_family="tuned", loads=()
    ),
    "logistic": REFERENCE,
    "logistic-noisy": replace(REFERENCE, knows_noise=True),
    "logistic-camera": replace(REFERENCE, needs_photographs=True),
}
GRID = [{"C": c} for c in (10, 1, 100, 0.1, 1000, 0.01, 10_000)]
# Up to here, Newton's method reaches the same optimum sooner.
NEWTON_COLUMNS = 100


def _learn(rows: Array, labels: Array, point: Options) -> Function:
    solver = "newton-cholesky" if rows.shape[1] <= NEWTON_COLUMNS else "lbfgs"
    model = LogisticRegression(
        C=point["C"], class_weight="balanced", solver=solver, max_iter=2000, tol=1e-6
    )
    return linear_score(model.fit(rows, labels))


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if options["method"] == "logistic-tuned":
        return tuned_alike(_learn, training, options, random)
    if options["method"] == "logistic-noisy":
        training = noisy_copies(training, options["noise"], random)
    elif options["method"] == "logistic-camera":
        training = changed_copies(training)
    return cross_validated(_learn, GRID, training, len(training.rows) * 2, random)
