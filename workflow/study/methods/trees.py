"""Ensembles of trees, with scikit-learn's defaults but for their size and class weights."""

from functools import partial

import numpy as np
from sklearn.ensemble import (
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    RandomForestClassifier,
)
from sklearn.utils.class_weight import compute_sample_weight

from ..training import Training
from .base import Classifier, Options, timed
from .copies import noisy_copies
from .threshold import balanced, shifted

TREES = 200
# Averaged trees have the same expected score however many there are, so folds need fewer.
FOLD_TREES = 40


def _averaged(count: int, seed: int, training: Training) -> Classifier:
    ensemble = ExtraTreesClassifier(count, class_weight="balanced", random_state=seed)
    ensemble.fit(training.rows, training.labels)
    return Classifier(lambda rows: ensemble.predict_proba(rows)[:, 1] - 0.5)


def _boosted(seed: int, training: Training) -> Classifier:
    # Sampling columns as a forest does keeps it from fitting a few dozen rows with one column.
    ensemble = GradientBoostingClassifier(max_features="sqrt", random_state=seed)
    weights = compute_sample_weight("balanced", training.labels)
    return Classifier(ensemble.fit(training.rows, training.labels, weights).decision_function)


def forest(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    ensemble = RandomForestClassifier(
        TREES, class_weight="balanced", oob_score=True, random_state=int(random.integers(2**31))
    ).fit(training.rows, training.labels)
    model = Classifier(lambda rows: ensemble.predict_proba(rows)[:, 1] - 0.5)
    return shifted(model, ensemble.oob_decision_function_[:, 1] - 0.5, training)


def boosting(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    fit = partial(_boosted, int(random.integers(2**31)))
    return balanced(timed(partial(fit, training)), fit, training, random)


def plain_extra_trees(
    training: Training, options: Options, random: np.random.Generator
) -> Classifier:
    return _averaged(TREES, int(random.integers(2**31)), training)


def extra_trees(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    """Fit them with a balanced threshold, and on noisy copies if they are told the noise."""
    seed = int(random.integers(2**31))
    if "noise" in options:
        training = noisy_copies(training, options["noise"], random)
    model = timed(partial(_averaged, TREES, seed, training))
    return balanced(model, partial(_averaged, FOLD_TREES, seed), training, random)
