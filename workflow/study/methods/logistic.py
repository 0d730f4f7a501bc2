"""Class-balanced logistic regression."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from ..training import Training
from .base import Classifier, Options, loss_weight

# Up to here, Newton's method reaches the same optimum sooner than L-BFGS.
NEWTON_COLUMNS = 100


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    model = LogisticRegression(
        C=loss_weight(options),
        class_weight="balanced",
        solver="newton-cholesky" if training.rows.shape[1] <= NEWTON_COLUMNS else "lbfgs",
        max_iter=2000,
        tol=1e-6,
    )
    return Classifier(model.fit(training.rows, training.labels).decision_function)
