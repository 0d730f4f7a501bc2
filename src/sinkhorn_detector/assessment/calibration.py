"""Setting a model's threshold and p-values from rows of a new site."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..fitting.balancing import balance
from ..fitting.folds import splits
from ..fitting.model import Model, Stream
from ..fitting.sample import Sample
from ..fitting.settings import checked_level
from ..fitting.splits import by_class
from ..fitting.whole_fit import one_row_each, require_null_rows
from ..guarantees.levels import NullScores
from .unseen import unseen

# A threshold costs nothing to set again, so its cross-validation can have many folds.
FOLDS = 20


def calibrate(model: Model, sample: Sample, alpha: float | None, delta: float | None) -> Model:
    """At the level ``alpha``, or else where both errors are equal. Only the threshold moves."""
    parameters = {**model.parameters, "alpha": alpha, "delta": delta}
    alpha, delta = checked_level(parameters)
    sample = unseen(sample, model.sample.rows)
    null = sample.of_class(0)
    if alpha is not None:
        require_null_rows(sample.subjects()[0], alpha, delta)
    elif not all(sample.subjects()):
        raise ValueError(
            "balancing the two errors needs rows of both classes; with alpha set, null rows "
            "alone are enough"
        )
    if delta is not None:
        null = one_row_each(null, model.random(Stream.LEVEL))
    null_scores = NullScores.of(model.detector.decision(null.rows), null.groups)
    if alpha is None:
        threshold = _balanced(model.detector.decision(sample.rows), sample.labels)
    else:
        threshold = null_scores.threshold(alpha, delta)
    calibrated = model.with_threshold(threshold, null_scores)
    return replace(calibrated, parameters=parameters, calibration=sample, held_out=None)


def _balanced(scores: Array, labels: Array) -> float:
    return balance(*by_class(scores, labels), shrink=False).threshold


def calibration_scores(model: Model, sample: Sample) -> Array:
    """The scores of the model's calibration rows, against a threshold that they did not flatter.

    A level's threshold is an order statistic of fixed rank, so the count above it is honest.
    """
    scores = model.detector.decision(sample.rows)
    if model.parameters["alpha"] is not None:
        return scores
    held_out = np.full(len(scores), np.nan)
    random = model.random(Stream.FOLDS)
    for fitted, held in splits(sample.labels, random, sample.groups, folds=FOLDS):
        held_out[held] = scores[held] - _balanced(scores[fitted], sample.labels[fitted])
    return held_out
