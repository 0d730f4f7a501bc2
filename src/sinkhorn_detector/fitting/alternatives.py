"""Noticing classes that no single column tells apart, for which the map "table" is a poor choice.

Kernel ridge regression stands in for each alternative, since its leave-one-out scores cost one
small inverse. An alternative is fitted only if its stand-in clearly predicts the class better.
"""

from collections.abc import Callable, Collection

import numpy as np

from ..arrays import Array
from ..features.columns import winsorised
from ..features.fisher import class_weights, likelihood_gain
from ..features.gaussian import log_kernel
from ..samples.sample import Sample, by_class, capped

# The most rows of each class that are compared on.
ROWS = 150
# The gain in log likelihood that is needed: in all, and for each row of the smaller class.
LEAST_GAIN = 2.0
LEAST_GAIN_PER_ROW = 0.15
GAUSSIAN_SCALE = 1.5


def _gaussian_kernel(rows: Array) -> Array:
    """Return the Gaussian kernel, which sees mixtures whose rows are near others of their class."""
    return np.exp(GAUSSIAN_SCALE**2 * log_kernel(rows, rows))


def _even_kernel(rows: Array) -> Array:
    """Return the squared cosines, which see how columns go together, whatever their sign."""
    directions = rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-12)
    return np.square(directions @ directions.T)


# The kernel and the ridge that stand in for each alternative preset.
STAND_INS: dict[str, tuple[Callable[[Array], Array], float]] = {
    "gaussian": (_gaussian_kernel, 0.1),
    "even": (_even_kernel, 0.3),
}


def best_alternative(
    scores: Array,
    sample: Sample,
    alternatives: Collection[str],
    fold_gain: Callable[[], float] | None = None,
) -> str | None:
    """Return the alternative that clearly beats these leave-one-out scores by most, if any does.

    With few rows and many columns, those scores have an optimistic bias even on noise. So the even
    alternative may also beat ``fold_gain``, the first guess's gain in true cross-validation.
    """
    if not alternatives or min(sample.counts()) < 3:
        return None
    null, other = by_class(scores, sample.labels)
    if fold_gain is None and null.max() < other.min():
        # Scores that have no such bias, and are never wrong, leave nothing to gain.
        return None
    chosen = capped(np.arange(len(scores)), sample.labels, ROWS, np.random.default_rng(0))
    sample = sample.part(chosen)
    rows = _standardised(sample.rows)
    gains = {}
    for name in alternatives:
        kernel, ridge = STAND_INS[name]
        gains[name] = likelihood_gain(_left_out(kernel(rows), ridge, sample), sample.labels)
    best = max(gains, key=gains.__getitem__)
    lead = max(LEAST_GAIN, LEAST_GAIN_PER_ROW * np.bincount(sample.labels).min())
    if gains[best] - lead > likelihood_gain(scores[chosen].mean(axis=1), sample.labels):
        return best
    # The folds are fitted only if the even alternative could win.
    if fold_gain and gains.get("even", 0) > lead and gains["even"] - lead > fold_gain():
        return "even"
    return None


def _standardised(rows: Array) -> Array:
    """Return the rows centred and of unit RMS norm, with wild cells pulled in."""
    rows = winsorised(rows)[1]
    # Skewed columns are in smaller units than the others.
    rows = (rows - rows.mean(axis=0)) / np.maximum(rows.std(axis=0), 1)
    return rows / (np.sqrt(np.vdot(rows, rows) / len(rows)) or 1.0)


def _left_out(kernel: Array, ridge: float, sample: Sample) -> Array:
    """Return each row's score from the ridge regression on all rows outside its cluster."""
    targets = 2.0 * sample.labels - 1
    inverse = np.linalg.inv(kernel + 1 + np.diag(ridge / class_weights(sample.labels)))
    dual = inverse @ targets
    residuals = dual / np.diag(inverse)
    for cluster in np.flatnonzero(np.bincount(sample.clusters) > 1):
        members = np.flatnonzero(sample.clusters == cluster)
        residuals[members] = np.linalg.solve(inverse[np.ix_(members, members)], dual[members])
    return targets - residuals
