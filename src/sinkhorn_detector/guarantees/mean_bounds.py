"""One-sided confidence bounds on the mean of independent variables between 0 and 1."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import betaincinv, rel_entr

from ..arrays import Array


def upper_rate(errors: Array | float, draws: int, failure: float) -> Array:
    """Clopper and Pearson's bound: exact for 0/1 variables, and interpolated for other sums."""
    errors = np.asarray(errors)
    bound = 1 - betaincinv(np.maximum(draws - errors, 1e-9), errors + 1, failure)
    return np.where(errors < draws, bound, 1.0)


def upper_mean(total: float, count: int, failure: float) -> float:
    """The better of Hoeffding's and Bentkus's bounds, exact for any variables in [0, 1].

    Both bound the same tail probability of the sum, so taking the better needs no correction.
    """

    def excess(mean: float) -> float:
        divergence = rel_entr(seen, mean) + rel_entr(1 - seen, 1 - mean)
        return float(count * divergence + np.log(failure))

    top = 1 - 1e-12
    if not count or (seen := total / count) >= top or excess(top) <= 0:
        return 1.0
    bentkus = upper_rate(np.ceil(total - 1e-9), count, failure / np.e)
    return min(float(brentq(excess, seen, top)), float(bentkus))


def group_means(values: Array, groups: Array) -> Array:
    """One mean for each group, so that a subject with many rows counts once."""
    members = np.unique(groups, return_inverse=True)[1]
    return np.bincount(members, values) / np.bincount(members)
