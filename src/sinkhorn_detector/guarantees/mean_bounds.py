"""One-sided confidence bounds on the mean of independent variables between 0 and 1."""

import numpy as np
from scipy.special import betainc, betaincinv

from ..arrays import Array

# The stakes that are averaged over, evenly spaced in their log odds between these limits.
STAKES = 8
MOST_LEAST_STAKE = 0.65
HIGHEST_ODDS = 60.0


def upper_rate(errors: Array | float, draws: int, failure: float) -> Array:
    """Return Clopper and Pearson's bound, exact for 0/1 variables."""
    errors = np.asarray(errors)
    bound = 1 - betaincinv(np.maximum(draws - errors, 1e-9), errors + 1, failure)
    return np.where(errors < draws, bound, 1.0)


def upper_mid_p(errors: float, draws: int, failure: float) -> float:
    """Return Lancaster's mid-p bound, which is approximate, and tighter than ``upper_rate``.

    It counts the observed number of errors half. That number need not be whole, so it suits errors
    that were averaged over repeated cross-validations.
    """
    if errors >= draws:
        return 1.0
    low = errors / draws
    high = 1.0
    while high - low > 1e-7:
        rate = (low + high) / 2
        at_most = betainc(draws - errors, errors + 1, 1 - rate)
        fewer = betainc(draws - errors + 1, errors, 1 - rate) if errors > 0 else 0.0
        if (at_most + fewer) / 2 > failure:
            low = rate
        else:
            high = rate
    return high


def upper_mean(values: Array, failure: float) -> float:
    """Return the betting bound of Waudby-Smith and Ramdas on the values' mean.

    It is exact for any independent values in [0, 1] that have one mean. The less they vary, the
    tighter it is.

    If the mean is m, staking a share c of one's wealth on each (1 - x) / (1 - m) is a fair game.
    So is any average over stakes, which by Markov's inequality multiplies the wealth by
    1 / failure with probability at most ``failure``. The wealth rises with m.
    """
    if not len(values):
        return 1.0
    # The best stake for values that vary the most; those that vary less suit higher ones.
    least = min(np.sqrt(-2 * np.log(failure) / len(values)), MOST_LEAST_STAKE)
    odds = np.geomspace(least / (1 - least), HIGHEST_ODDS, STAKES)[:, None]
    stakes = odds / (1 + odds)
    distinct, counts = np.unique(np.minimum(values, 1), return_counts=True)

    def excess(mean: float) -> float:
        factors = np.log(np.maximum(1 - stakes + stakes * (1 - distinct) / (1 - mean), 1e-300))
        return float(np.logaddexp.reduce(factors @ counts) + np.log(failure / STAKES))

    low = float(np.mean(values))
    high = 1.0
    while high - low > 1e-7:
        middle = (low + high) / 2
        low, high = (low, middle) if excess(middle) >= 0 else (middle, high)
    return high


def subject_means(values: Array, subjects: Array) -> Array:
    """Return one mean for each group, so that a subject with many rows counts once."""
    members = np.unique(subjects, return_inverse=True)[1]
    return np.bincount(members, values) / np.bincount(members)
