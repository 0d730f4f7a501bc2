"""A class-balanced support vector machine with a Gaussian kernel."""

import numpy as np
from sklearn.svm import SVC

from ..training import Training
from .base import Classifier, Options, loss_weight


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    # On rows of unit RMS norm, gamma = 1 is scikit-learn's "scale".
    machine = SVC(
        C=loss_weight(options), gamma=options["gamma"], class_weight="balanced", cache_size=500
    )
    return Classifier(machine.fit(training.rows, training.labels).decision_function)
