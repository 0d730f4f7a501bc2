"""Class-balanced logistic regression."""

import numpy as np

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options, linear_score, loss_weight

# Up to here, Newton's method reaches the same optimum sooner than L-BFGS.
NEWTON_COLUMNS = 100
MOST_STEPS = 2000
TOLERANCE = 1e-6
# A step is halved until it gains this share of what its slope promises.
SUFFICIENT_GAIN = 2.0**-11
MOST_HALVINGS = 20


def by_newton(rows: Array, labels: Array, c: float) -> Array:
    """Return the weights, and then the intercept, that scikit-learn's Newton solver finds.

    On a few dozen rows, its checks take several times as long as the steps, and its import longer
    than a whole job.
    """
    signed = np.column_stack([rows, np.ones(len(rows))]) * (2 * labels - 1)[:, None]
    importance = 1 / (2 * np.bincount(labels)[labels])
    penalty = np.append(np.full(rows.shape[1], 1 / (c * len(rows))), 0)

    def loss_and_slopes(weights: Array) -> tuple[float, Array, Array]:
        """Return the loss, its gradient, and each row's chance of the wrong class."""
        losses = np.logaddexp(0, -signed @ weights)
        wrong = -np.expm1(-losses)
        loss = importance @ losses + penalty @ weights**2 / 2
        return loss, penalty * weights - (importance * wrong) @ signed, wrong

    weights = np.zeros(len(penalty))
    loss, gradient, wrong = loss_and_slopes(weights)
    for _ in range(MOST_STEPS):
        hessian = (signed.T * (importance * wrong * (1 - wrong))) @ signed + np.diag(penalty)
        step = np.linalg.solve(hessian, -gradient)
        promised = -gradient @ step
        for size in 0.5 ** np.arange(MOST_HALVINGS + 1):
            new_loss, gradient, wrong = loss_and_slopes(weights + size * step)
            # The last term allows for the rounding of the loss.
            if new_loss <= loss - size * SUFFICIENT_GAIN * promised + 1e-14 * loss:
                break
        weights, loss = weights + size * step, new_loss
        if np.abs(gradient).max() <= TOLERANCE and promised / 2 <= TOLERANCE:
            break
    return weights


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if training.rows.shape[1] <= NEWTON_COLUMNS:
        weights = by_newton(training.rows, training.labels, loss_weight(options))
        return Classifier(lambda rows: rows @ weights[:-1] + weights[-1])
    from sklearn.linear_model import LogisticRegression

    model = LogisticRegression(
        C=loss_weight(options), class_weight="balanced", max_iter=MOST_STEPS, tol=TOLERANCE
    )
    return Classifier(linear_score(model.fit(training.rows, training.labels)))
