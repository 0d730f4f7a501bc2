"""Finding new rows that are replicates of rows that were seen before.

Let r1 and r2 be a row's distances to its nearest and second nearest seen subject. Among independent
rows of intrinsic dimension d, (r1 / r2)^d is about uniform (Facco et al., 2017), so it serves as a
p-value. A replicate is far nearer to its own subject than to the next, and gets a tiny one.
"""

import numpy as np

from ..arrays import Array
from .dependence import LEAST_ROWS, LEAST_SETS, MAX_ROWS, centred_ranks, find_replicates

# The share of false suspicions that Benjamini and Hochberg's procedure allows.
FALSE_DISCOVERIES = 0.001
# Once some replicates are certain, others are suspected on weaker evidence.
FURTHER_DISCOVERIES = 0.2
MAX_PAIRS = 4_000_000


def find_near_copies(rows: Array, seen: Array, seen_labels: Array) -> Array:
    """Return which rows seem to be replicates of seen ones. Large samples are not searched."""
    from scipy.spatial.distance import cdist

    nothing = np.zeros(len(rows), bool)
    if not LEAST_ROWS <= len(seen) <= MAX_ROWS or not 0 < len(rows) * len(seen) <= MAX_PAIRS:
        return nothing
    if (sets := find_replicates(seen, seen_labels)) is not None:
        seen = seen[np.unique(sets, return_index=True)[1]]
    both = np.vstack([seen, rows])
    distinct_values = 1 + (np.diff(np.sort(both, axis=0), axis=0) > 0).sum(axis=0)
    measured = both[:, distinct_values >= LEAST_SETS]
    if not measured.size:
        return nothing
    ranks = centred_ranks(measured, np.zeros(len(both), int), np.random.default_rng(0))
    distances = cdist(ranks, ranks[: len(seen)])
    np.fill_diagonal(distances, np.inf)
    nearest = np.partition(distances, 1, axis=1)[:, :2] + 1e-12
    log_ratios = np.log(nearest[:, 0] / nearest[:, 1])
    # The maximum likelihood estimate, less one standard error.
    dimension = (1 - len(seen) ** -0.5) / (-log_ratios[: len(seen)].mean() + 1e-12)
    p_values = np.exp(dimension * log_ratios[len(seen) :])
    if np.sum(_discoveries(p_values, FALSE_DISCOVERIES)) < min(LEAST_SETS, len(rows)):
        return nothing
    return _discoveries(p_values, FURTHER_DISCOVERIES)


def _discoveries(p_values: Array, share: float) -> Array:
    ordered = np.sort(p_values)
    is_low = ordered <= share * np.arange(1, len(ordered) + 1) / len(ordered)
    return p_values <= ordered[is_low].max(initial=-1)
