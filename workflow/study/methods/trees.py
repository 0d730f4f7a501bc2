"""Ensembles of trees, with scikit-learn's defaults but for their size and class weights."""

from functools import partial

import numpy as np
from sklearn.ensemble import (
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    RandomForestClassifier,
)
from sklearn.utils.class_weight import compute_sample_weight

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options, once, timed
from .copies import noisy_copies
from .threshold import balanced, shifted

ENSEMBLE = Method(tunes_itself=True, family="trees")
METHODS = {
    "extra-trees": ENSEMBLE,
    "extra-trees-plain": ENSEMBLE,
    "extra-trees-noisy": Method(tunes_itself=True, family="trees", knows_noise=True),
    "forest": ENSEMBLE,
    "boosting": ENSEMBLE,
}
TREES = 200
# Averaged trees have the same expected score however many there are, so folds need fewer.
FOLD_TREES = 40


def _averaged(trees: int, seed: int, training: Training) -> Classifier:
    forest = ExtraTreesClassifier(trees, class_weight="balanced", random_state=seed)
    forest.fit(training.rows, training.labels)
    return Classifier(lambda rows: forest.predict_proba(rows)[:, 1] - 0.5)


def _boosted(seed: int, training: Training) -> Classifier:
    # Sampling columns as a forest does keeps it from fitting a few dozen rows with one column.
    ensemble = GradientBoostingClassifier(max_features="sqrt", random_state=seed)
    weights = compute_sample_weight("balanced", training.labels)
    return Classifier(ensemble.fit(training.rows, training.labels, weights).decision_function)


def _bagged(seed: int, training: Training) -> Classifier:
    forest = RandomForestClassifier(
        TREES, class_weight="balanced", oob_score=True, random_state=seed
    ).fit(training.rows, training.labels)
    model = Classifier(lambda rows: forest.predict_proba(rows)[:, 1] - 0.5)
    return shifted(model, forest.oob_decision_function_[:, 1] - 0.5, training)


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    name = options["method"]
    seed = int(random.integers(2**31))
    if name == "forest":
        return _bagged(seed, training)
    if name == "boosting":
        return balanced(
            timed(partial(_boosted, seed, training)), partial(_boosted, seed), training, random
        )
    if name == "extra-trees-noisy":
        training = noisy_copies(training, options["noise"], random)
    model = once(training, "extra trees", lambda: timed(partial(_averaged, TREES, seed, training)))
    if name == "extra-trees-plain":
        return model
    return balanced(model, partial(_averaged, FOLD_TREES, seed), training, random)
