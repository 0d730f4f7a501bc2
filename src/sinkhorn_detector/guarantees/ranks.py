"""The AUC of two sets of scores, and how far chance alone would move it."""

import numpy as np

from ..arrays import Array


def auc(null: Array, other: Array) -> float:
    """Return the chance that a row of H2 scores above one of H1; a tie counts half."""
    null = np.sort(null)
    below = np.searchsorted(null, other, "left") + np.searchsorted(null, other, "right")
    return float(below.mean() / (2 * len(null)))


def auc_standard_error(null: Array, other: Array) -> float:
    """Return the AUC's standard error if both sets had one distribution, after Mann and Whitney."""
    return float(np.sqrt((len(null) + len(other) + 1) / (12 * len(null) * len(other))))
