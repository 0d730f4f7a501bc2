"""A plain classifier on our detector's features: no clouds, no ball and no minimax."""

from dataclasses import replace

import numpy as np
from sklearn.linear_model import RidgeClassifier

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.fisher import class_weights, discriminant, effective_rows
from sinkhorn_detector.features.table import MAX_ROWS, all_whitened

from ..training import Training
from .base import Classifier, Options
from .threshold import balanced, shifted

# For features of unit RMS norm.
PENALTY = 0.5


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    ours = options["base"]
    detector = ours.inner.detector
    filling = ours.inner.filling

    def features(rows: Array) -> Array:
        return detector.feature_map.transform(filling(rows) / detector.units)[:, :-1]

    seen = replace(training, rows=features(training.rows))
    if detector.feature_map.name == "table" and len(seen.rows) <= MAX_ROWS:
        # These are whitened already, so ridge regression is the difference of the class means.
        weights = class_weights(seen.labels)
        weights *= effective_rows(np.bincount(seen.labels)) / len(weights)
        feature_map = detector.feature_map
        middle = weights @ seen.rows / weights.sum()
        direction = (weights * (2 * seen.labels - 1)) @ seen.rows * feature_map.norm**2
        inputs = (filling(training.rows) / detector.units)[:, feature_map.columns]
        whitened = all_whitened(feature_map.state, inputs)
        fitted, correction = discriminant(whitened, seen.labels, weights)
        model = shifted(
            Classifier(lambda rows: (rows - middle) @ direction), fitted - correction, seen
        )
    else:
        model = balanced(_ridge(seen), _ridge, seen, random)
    # Its features come from our own final fit, whose time stands for this one's.
    return Classifier(lambda rows: model.decision(features(rows)), fit_seconds=ours.fit_seconds)


def _ridge(training: Training) -> Classifier:
    ridge = RidgeClassifier(PENALTY, class_weight="balanced")
    return Classifier(ridge.fit(training.rows, training.labels).decision_function)
