"""The threshold at which both error rates are equal, from a few held-out scores."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..arrays import Array

# The width of the kernel that smooths the errors, in standard deviations of the scores. With a few
# dozen rows, plain counts are too coarse and too noisy.
SMOOTHING = 0.8
# The variance of the estimated threshold, in units of a score's variance over the rows of a class.
THRESHOLD_VARIANCE = 0.6


class Balance(NamedTuple):
    error: float
    threshold: float


def balance(null: Array, other: Array, count: int | None = None, shrink: bool = True) -> Balance:
    """Return the smoothed larger error where both are equal, for scores that are positive for H2.

    ``count`` is the number of independent rows in the smaller class. Unless 0 means nothing to
    these scores, the threshold is shrunk towards it by its own uncertainty.
    """
    count = count or min(len(null), len(other))
    separation = other.mean() - null.mean()
    spread = max((null.std() + other.std()) / 2, abs(separation) / (2 * count), 1e-12)
    thresholds = np.linspace(null.mean(), other.mean(), 81)[:, None]
    errors = np.maximum(
        ndtr((null - thresholds) / (SMOOTHING * spread)).mean(axis=1),
        ndtr((thresholds - other) / (SMOOTHING * spread)).mean(axis=1),
    )
    threshold = float(thresholds[errors.argmin(), 0])
    if shrink:
        threshold *= threshold**2 / (threshold**2 + THRESHOLD_VARIANCE * spread**2 / count)
    return Balance(float(errors.min()), threshold)
