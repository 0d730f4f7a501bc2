"""Class-balanced logistic regression."""

import numpy as np
from sklearn.linear_model import LogisticRegression

from ..training import Training
from .base import Classifier, Options, linear_score, loss_weight

# Up to here, Newton's method reaches the same optimum sooner.
NEWTON_COLUMNS = 100


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    solver = "newton-cholesky" if training.rows.shape[1] <= NEWTON_COLUMNS else "lbfgs"
    model = LogisticRegression(
        C=loss_weight(options), class_weight="balanced", solver=solver, max_iter=2000, tol=1e-6
    )
    return Classifier(linear_score(model.fit(training.rows, training.labels)))
