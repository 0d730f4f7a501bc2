"""Telling new rows from those that a model has seen."""

import warnings

import numpy as np
from scipy.spatial import KDTree

from ..arrays import Array
from ..features.columns import deviations
from ..fitting.sample import Sample, chance_of_equal

# Rows this close, in standard deviations, are one row that went through a file or single precision.
SAME = 1e-5
# Rows are compared along this many random directions.
DIRECTIONS = 4
# Above this chance that a new row equals a seen one, an equal row proves nothing.
COMMON = 0.2


class NothingNew(ValueError):
    def __str__(self) -> str:
        return "the detector was trained or calibrated on all these rows; give it new ones"


def unseen(sample: Sample, seen: Array) -> Sample:
    """The sample without the rows in ``seen``, with a warning; an error if none is left."""
    spreads = deviations(seen)
    spreads = np.where(spreads > 0, spreads, np.maximum(np.abs(seen[0]), 1e-100))
    directions = np.random.default_rng(0).standard_normal((seen.shape[1], DIRECTIONS))
    directions /= np.sqrt(seen.shape[1])
    old, new = (
        np.clip((x - seen[0]) / spreads, -1e9, 1e9) @ directions for x in (seen, sample.rows)
    )
    patterns, counts = np.unique(old.round(9), axis=0, return_counts=True)
    distances, nearest = KDTree(patterns).query(new, distance_upper_bound=SAME)
    known = distances < np.inf
    if known.any() and len(seen) * chance_of_equal(seen) > COMMON:
        known = _surely_seen(nearest, counts)
    if known.all():
        raise NothingNew
    if known.any():
        warnings.warn(
            f"left out {known.sum():,} row(s) that the detector was trained or calibrated on",
            stacklevel=4,
        )
    return sample.part(~known)


def _surely_seen(nearest: Array, counts: Array) -> Array:
    """Among few distinct rows, new ones repeat old ones. But if the rows given are exactly the
    seen ones, or start or end with them, then that part is not new."""
    known, size = np.zeros(len(nearest), bool), int(counts.sum())
    for part in (slice(size), slice(-size, None)):
        if np.array_equal(np.bincount(nearest[part], minlength=len(counts)), counts):
            known[part] = True
            break
    return known
