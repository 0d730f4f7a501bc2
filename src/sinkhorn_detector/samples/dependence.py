"""Finding rows that are not independent from the rows themselves: replicates, and time order.

Everything here works on ranks less their class's mean, so skew, units and the classes' difference
count for nothing.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from .sample import by_class, connected, joined

# A finding must beat this many shuffles, which independent rows do in one test of 500.
SHUFFLES = 499
MAX_ROWS = 3000
MAX_COLUMNS = 100
LEAST_ROWS = 12
# Shuffling is done on this many rows, and only for a likeness of so many standard errors.
SHUFFLED_ROWS = 600
WORTH_SHUFFLING = 2.0
# A lower correlation between neighbours changes no bound.
LEAST_CORRELATION = 0.1
# Replicates make at least this many sets, of at most so many rows.
LEAST_SETS = 6
LARGEST_SET = 30
# Standard errors, on the log scale, by which the step after a row's replicates must stand out.
CLEAR_STEP = 4.5


class Likeness(NamedTuple):
    correlation: float
    is_real: bool


def centred_ranks(
    rows: Array, labels: Array, tie_breaks: np.random.Generator | None = None
) -> Array:
    """Return the ranks of some columns, centred and of variance 1 within the classes. Blanks are 0.

    With ``tie_breaks``, ranks become sorted uniform draws, which lie on no lattice.
    """
    from scipy.stats import rankdata

    rows = rows[:, :: rows.shape[1] // MAX_COLUMNS + 1]
    blank = np.isnan(rows)
    ranks = rankdata(np.where(blank, np.inf, rows), axis=0)
    if tie_breaks is not None:
        order = (ranks + tie_breaks.random(rows.shape) / 4).argsort(axis=0).argsort(axis=0)
        ranks = np.take_along_axis(np.sort(tie_breaks.random(rows.shape), axis=0), order, axis=0)
    for members in by_class(np.arange(len(rows)), labels):
        ranks[members] -= (ranks * ~blank)[members].sum(axis=0) / np.maximum(
            (~blank[members]).sum(axis=0), 1
        )
    ranks[blank] = 0
    spreads = ranks.std(axis=0)
    return ranks[:, spreads > 1e-9] / spreads[spreads > 1e-9]


def likeness(ranks: Array, labels: Array, first: Array, second: Array) -> Likeness:
    """Return the mean correlation of these pairs of rows, and whether shuffles within a class fall
    short.

    It is the one test of neighbours in a file, of a column of ids, and of a batch.
    """
    first, second = (x[:: len(first) // (20 * SHUFFLED_ROWS) + 1] for x in (first, second))
    if not ranks.size or len(first) < 3:
        return Likeness(0.0, False)
    gram = ranks @ ranks.T / ranks.shape[1]
    found = float(gram[first, second].mean())
    if found < WORTH_SHUFFLING * np.sqrt(np.mean(gram**2) / len(first)) - 3 / len(gram) - 0.02:
        return Likeness(found, False)
    random = np.random.default_rng(0)
    order = np.arange(len(gram))
    for _ in range(SHUFFLES):
        for members in by_class(np.arange(len(gram)), labels):
            order[members] = random.permutation(members)
        if gram[order[first], order[second]].mean() >= found - 1e-12:
            return Likeness(found, False)
    return Likeness(found, True)


def likeness_within(rows: Array, labels: Array, numbers: Array) -> Likeness:
    """Return the likeness of rows that share a number."""
    some = np.argsort(numbers, kind="stable")[:MAX_ROWS]
    if len(np.unique(numbers[some])) < min(len(np.unique(numbers)), SHUFFLED_ROWS // 10):
        some = np.random.default_rng(0).permutation(len(rows))
    some = some[:SHUFFLED_ROWS]
    pairs = np.nonzero(np.triu(numbers[some, None] == numbers[some], 1))
    return likeness(centred_ranks(rows[some], labels[some]), labels[some], *pairs)


def find_dependence(rows: Array, labels: Array) -> tuple[Array, str] | None:
    """Return a cluster for each row, and what was found; None if the rows seem independent."""
    if len(rows) < LEAST_ROWS:
        return None
    sets = _replicates(rows, labels)
    found = None
    if sets is not None:
        found = sets, f"the rows come in {sets.max() + 1:,} sets of near-copies, as replicates do"
    sets = np.arange(len(rows)) if sets is None else sets
    # Sets of replicates may be in time order too.
    firsts = np.sort(np.unique(2 * sets + labels, return_index=True)[1])
    if (length := _run_length(rows[firsts], labels[firsts])) is None:
        return found
    runs = -1 - np.arange(len(rows))
    for k, members in enumerate(by_class(firsts, labels[firsts])):
        runs[members] = k + 2 * (
            np.arange(len(members)) * max(len(members) // length, 2) // max(len(members), 1)
        )
    clusters = joined(sets, runs)
    return (
        clusters,
        f"neighbouring rows are alike, as in time order, in {clusters.max() + 1:,} runs",
    )


def _replicates(rows: Array, labels: Array) -> Array | None:
    """Return a number for each row's set of replicates, or None if there are no such sets.

    Among independent rows of any dimension, k log(r[k + 1] / r[k]) is about the same for every k,
    where r[k] is the distance to the k-th neighbour. Sets of k + 1 replicates give a step.
    """
    from scipy.spatial.distance import cdist

    if len(rows) > MAX_ROWS:
        return None
    some = rows[:, :: rows.shape[1] // MAX_COLUMNS + 1]
    is_varied = (np.diff(np.sort(some, axis=0), axis=0) > 0).sum(axis=0) >= LEAST_SETS - 1
    ranks = centred_ranks(some[:, is_varied], labels, np.random.default_rng(0))
    if not ranks.size:
        return None
    distances = cdist(ranks, ranks)
    most = min(len(rows) // LEAST_SETS, LARGEST_SET) - 1
    nearest = np.sort(distances, axis=1)[:, 1 : 2 * most + 6]
    steps = np.diff(np.log(nearest + 1e-12), axis=1)
    profile = steps.mean(axis=0) * np.arange(1, steps.shape[1] + 1)
    if profile[:most].max() < np.median(profile) * np.exp(CLEAR_STEP * np.sqrt(2 / len(rows))):
        return None
    reach = nearest[np.arange(len(rows)), (steps * profile)[:, :most].argmax(axis=1)]
    clusters = connected(distances <= np.minimum.outer(reach, reach))
    return clusters if np.sum(np.bincount(clusters) > 1) >= LEAST_SETS else None


def _run_length(rows: Array, labels: Array) -> int | None:
    """Return twice the autocorrelation time, if neighbours within a class are alike."""
    parts = [members[: SHUFFLED_ROWS // 2] for members in by_class(np.arange(len(rows)), labels)]
    labels = labels[np.concatenate(parts)]
    ranks = centred_ranks(rows[np.concatenate(parts)], labels)
    first = np.flatnonzero(np.diff(labels) == 0)
    # Sorting by a column makes no row depend on another, so what it explains is taken out.
    steps = np.diff(ranks, axis=0)[first]
    is_sorted = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    if is_sorted.any():
        keys = ranks[:, is_sorted]
        ranks = ranks[:, ~is_sorted]
        ranks = ranks - keys @ np.linalg.lstsq(keys, ranks)[0]
        ranks = ranks[:, ranks.std(axis=0) > 0.2]
        ranks /= ranks.std(axis=0)
    found = likeness(ranks, labels, first, first + 1)
    if not found.is_real or found.correlation < LEAST_CORRELATION:
        return None
    slowest = np.quantile((ranks[first] * ranks[first + 1]).mean(axis=0), 0.75)
    # A short series understates its own autocorrelation.
    correlation = min(max(slowest, found.correlation) * (1 + 8 / len(first)) + 2 / len(first), 0.99)
    return int(np.ceil(2 * (1 + correlation) / (1 - correlation)))
