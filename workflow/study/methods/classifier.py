"""Any scikit-learn classifier, as a method that the config names under ``baselines``."""

from functools import partial
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array

from ..training import Training
from ..user_code import load
from .base import Classifier, Options
from .guarded import GuardedScores, guarded
from .parameters import built, parameters_at


def _scores(model: Any, rows: Array) -> Array:
    if hasattr(model, "decision_function"):
        return model.decision_function(rows)
    if hasattr(model, "predict_proba"):
        return np.asarray(model.predict_proba(rows), float)[:, 1] - 0.5
    return np.ravel(model.predict(rows)) - 0.5


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    make = load(options["estimator"])
    seed = int(random.integers(2**31))
    with guarded(options["method"], seed):
        model = built(make, parameters_at(options), seed)
        # The rows are shared with other grid points, and a classifier may change them in place.
        model.fit(training.rows.copy(), training.labels.copy())
    scores = partial(_scores, model)
    return Classifier(GuardedScores(options["estimator"], options["method"], seed, scores))
