"""Setting the threshold at a new site from unlabelled rows, of which a known share is H2.

A sound threshold calls a known share of each class H2, as cross-validation shows. Given the
prevalence, it therefore calls a known share of the site's rows H2, and a quantile of their scores
finds it. The quantile is smoothed, since the rows are few.
"""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from ..arrays import Array
from ..fitting.balancing import balance
from ..fitting.cross_validation import aligned, fold_models
from ..fitting.level import threshold_of
from ..fitting.model import Model
from ..guarantees.levels import NullScores
from ..samples.sample import by_class

# The width of the smoothing kernel, in standard deviations of the scores within a class. On real
# tables, widths from 0.5 to 1 did best, by up to 0.015.
SMOOTHING = 1.0


def at_prevalence(model: Model, rows: Array, prevalence: float) -> Model:
    """Return the model whose threshold calls as many of these rows H2 as the prevalence implies."""
    scores = _training_scores(model)
    is_scored = ~np.isnan(scores)
    null, other = by_class(scores[is_scored], model.sample.labels[is_scored])
    width = SMOOTHING * (null.std() + other.std()) / 2 + 0.05 * abs(other.mean() - null.mean())
    if not width:
        return model

    def share_above(values: Array, threshold: float) -> float:
        return float(ndtr((values - threshold) / width).mean())

    new = model.decision(rows)

    def moved(sound: float) -> float:
        """Return the threshold for the new rows that matches this one for the training rows."""
        share = (1 - prevalence) * share_above(null, sound) + prevalence * share_above(other, sound)
        wanted = float(np.clip(share, 1e-12, 1 - 1e-12))
        reach = 10 * width
        return brentq(lambda x: share_above(new, x) - wanted, new.min() - reach, new.max() + reach)

    thresholds = {}
    for level in model.levels:
        guarded = (1 - 2 * level.k) * (null, other)[level.k]
        reference = NullScores.of([(guarded, np.arange(len(guarded)))])
        thresholds[level.k] = moved(threshold_of(level, reference))
    balanced = moved(balance(null, other, shrink=False).threshold)
    # The null scores are the training site's, and must not follow the threshold to this one.
    return model.with_thresholds(thresholds, balanced).caching(null_scores=model.cache.null_scores)


def _training_scores(model: Model) -> Array:
    """Return out-of-fold scores on the model's scale, or its own if no row can be held out."""
    scores = np.full(len(model.sample.rows), np.nan)
    for held, fold in fold_models(model, keep_settings=True) if model.repeatable else ():
        scores[held] = aligned(fold, model, offset=True).decision(model.sample.rows[held])
    if len(np.unique(model.sample.labels[~np.isnan(scores)])) < 2:
        return model.decision(model.sample.rows)
    return scores
