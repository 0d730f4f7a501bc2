"""Setting a model's threshold and p-values from rows of a new site."""

import numpy as np

from ..arrays import Array
from ..fitting.balancing import balance
from ..fitting.folds import splits
from ..fitting.level import at_levels, reference_scores
from ..fitting.model import Calibration, Model, Stream
from ..samples.sample import Sample, by_class, has_both

# A threshold costs nothing to set again, so its cross-validation can have many folds.
FOLDS = 20


def calibrate(model: Model, sample: Sample, scores: Array, has_new_subjects: bool = True) -> Model:
    """Move the threshold to the model's levels, or else to where both errors are equal.

    ``scores`` are those of the calibration rows, from a model that was not trained on them.
    """
    references = {k: reference_scores(model, sample, k, [scores[:, None]]) for k in (0, 1)}
    model = model.caching(null_scores=references[0] or model.cache.null_scores)
    known = ~np.isnan(scores)
    calibrated = at_levels(model, references, _balanced(scores[known], sample.labels[known]))
    scores = scores - (calibrated.detector.theta[-1] - model.detector.theta[-1])
    held_out = out_of_fold_scores(model, sample, scores)[:, None]
    return calibrated.after(
        Calibration(sample, held_out, has_new_subjects, was_checked=model.sample.has_rows)
    )


def _balanced(scores: Array, labels: Array) -> float:
    return balance(*by_class(scores, labels), shrink=False).threshold if has_both(labels) else 0.0


def out_of_fold_scores(model: Model, sample: Sample, scores: Array) -> Array:
    """Return the scores of calibration rows, each against a threshold that was set without it.

    A level's threshold is an order statistic of fixed rank, so the count above it is honest.
    """
    if model.levels:
        return scores
    held_out = np.full(len(scores), np.nan)
    known = ~np.isnan(scores)
    for fitted, held in splits(
        sample.labels, model.random(Stream.FOLDS), sample.clusters, folds=FOLDS
    ):
        fitted = fitted[known[fitted]]
        held_out[held] = scores[held] - _balanced(scores[fitted], sample.labels[fitted])
    return np.where(sample.labels, np.minimum(held_out, scores), np.maximum(held_out, scores))
