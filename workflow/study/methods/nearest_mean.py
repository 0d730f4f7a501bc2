"""The class whose mean is nearer, with a balanced threshold."""

import numpy as np

from sinkhorn_detector.samples.sample import by_class

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options, timed
from .copies import changed_copies
from .threshold import balanced

METHODS = {
    "nearest-mean": Method(tunes_itself=True, family="nearest mean"),
    "nearest-mean-camera": Method(tunes_itself=True, family="nearest mean", needs_photographs=True),
}


def _nearest_mean(training: Training) -> Classifier:
    first, second = (rows.mean(axis=0) for rows in by_class(training.rows, training.labels))
    return Classifier(lambda rows: (rows - (first + second) / 2) @ (second - first))


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    if options["method"] == "nearest-mean-camera":
        training = changed_copies(training)
    return balanced(timed(lambda: _nearest_mean(training)), _nearest_mean, training, random)
