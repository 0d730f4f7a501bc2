"""A plain classifier on our detector's features: no clouds, no ball and no minimax."""

import numpy as np
from sklearn.linear_model import RidgeClassifier

from sinkhorn_detector.fitting.settings import DEFAULTS
from sinkhorn_detector.fitting.training import train

from ..trials import Training
from .base import Model, Options
from .threshold import balanced

# For features of unit RMS norm.
PENALTY = 0.5


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    parameters = {**DEFAULTS, "image_shape": training.image_shape}
    detector = train(parameters, training.rows, training.labels, training.groups).detector

    def ridge(part: Training) -> Model:
        features = detector.feature_map.transform
        model = RidgeClassifier(PENALTY, class_weight="balanced")
        model.fit(features(part.rows / detector.units), part.labels)
        return Model(lambda rows: model.decision_function(features(rows / detector.units)))

    return balanced(ridge(training), ridge, training, random)
