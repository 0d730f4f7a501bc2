"""A network with one hidden ReLU layer, trained on the class-balanced logistic loss."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier
from sklearn.utils.class_weight import compute_sample_weight

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options

BATCH = 200
MOST_EPOCHS = 200
STEPS = 1500
LBFGS_STEPS = 50


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    centre = training.rows.mean(axis=0)
    scale = np.sqrt(training.rows.var(axis=0).mean()) or 1.0
    rows = (training.rows - centre) / scale
    network = MLPClassifier(
        hidden_layer_sizes=(int(options["width"]),),
        alpha=options["penalty"],
        # Adam moves every weight alike, so a unit's input moves with the number of columns.
        learning_rate_init=min(0.05 / np.sqrt(len(centre)), 0.03),
        max_iter=int(np.clip(STEPS * BATCH // len(rows), 5, MOST_EPOCHS)),
        random_state=int(random.integers(2**31)),
    )
    axes = None
    if options.get("optimiser") == "lbfgs" and len(rows) <= BATCH:
        # Folds need a cheaper fit. L-BFGS takes fewer passes, and the penalty keeps the best
        # weights within the span of the rows, so only that span is searched.
        network.set_params(solver="lbfgs", max_iter=LBFGS_STEPS)
        axes = np.linalg.qr(rows.T)[0]
        rows = rows @ axes
    weights = compute_sample_weight("balanced", training.labels)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        network.fit(rows, training.labels, sample_weight=weights)

    # Holding only arrays, the saved detector can be tested without importing scikit-learn.
    inner, outer = network.coefs_
    inner = inner if axes is None else axes @ inner
    inner_bias, outer_bias = network.intercepts_

    def logit(new: Array) -> Array:
        hidden = np.maximum((new - centre) / scale @ inner + inner_bias, 0)
        return hidden @ outer[:, 0] + outer_bias[0]

    return Classifier(logit)
