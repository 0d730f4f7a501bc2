"""The class whose mean is nearer, with a balanced threshold."""

import numpy as np

from sinkhorn_detector.samples.sample import by_class

from ..training import Training
from .base import Classifier, Options, timed
from .threshold import balanced


def _nearest_mean(training: Training) -> Classifier:
    first, second = (rows.mean(axis=0) for rows in by_class(training.rows, training.labels))
    return Classifier(lambda rows: (rows - (first + second) / 2) @ (second - first))


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    return balanced(timed(lambda: _nearest_mean(training)), _nearest_mean, training, random)
