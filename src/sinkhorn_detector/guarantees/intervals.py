"""Approximate two-sided intervals for the AUC and for a ratio of two rates."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri

Interval = tuple[float, float]


def auc_interval(auc: float, subjects: tuple[int, int], confidence: float) -> Interval:
    """Return Newcombe's score interval (2006, method 5), which has a width even at an AUC of 1."""
    z = ndtri((1 + confidence) / 2)
    mean_size = sum(subjects) / 2

    def excess(value: float) -> float:
        shape = (1 - value) / (2 - value) + value / (1 + value)
        variance = value * (1 - value) * (1 + (mean_size - 1) * shape) / np.prod(subjects)
        return abs(value - auc) - z * np.sqrt(variance)

    inside = float(np.clip(auc, 1e-9, 1 - 1e-9))
    low, high = (brentq(excess, inside, end) if auc != end else end for end in (0.0, 1.0))
    return low, high


def ratio_interval(
    top: float, top_interval: Interval, bottom: float, bottom_interval: Interval
) -> Interval:
    """Combine two independent rates' intervals on the log scale, by Zou and Donner's MOVER (2008).

    Where a rate or an end is 0, it takes the ratio of the ends, which is wider.
    """

    def end(top_end: float, bottom_end: float, side: int) -> float:
        if not all((top, bottom, top_end, bottom_end)):
            return top_end / bottom_end if bottom_end else np.inf
        reach = np.hypot(np.log(top_end / top), np.log(bottom_end / bottom))
        return float(top / bottom * np.exp(side * reach))

    return end(top_interval[0], bottom_interval[1], -1), end(top_interval[1], bottom_interval[0], 1)
