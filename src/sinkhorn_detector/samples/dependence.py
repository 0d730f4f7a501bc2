"""Finding rows that are not independent from the rows themselves: replicates, and time order.

Everything here works on ranks less their class's mean, so skew, units and the classes' difference
count for nothing.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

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
# The chance that independent rows show one column that wanders.
FALSE_WANDERING = 0.001
# The fewest values of a column that can wander. A flag has up to 5: two in each class, and blank.
MEASURED_VALUES = 6
# A class is cut into runs only if its own neighbours are alike by so many standard errors.
CLASS_STANDARD_ERRORS = 2.0
# A row with blanks is compared with others only if it has this many known cells.
LEAST_KNOWN = 3


class Likeness(NamedTuple):
    correlation: float
    is_real: bool


class Dependence(NamedTuple):
    clusters: Array
    description: str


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
    """Return the mean correlation of these pairs of rows, and whether it is beyond chance.

    Chance is judged by shuffling the rows within each class.

    This function is the one test of neighbours in a file, of a column of ids, and of a batch.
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
    first, second = np.nonzero(np.triu(numbers[some, None] == numbers[some], 1))
    return likeness(centred_ranks(rows[some], labels[some]), labels[some], first, second)


def find_dependence(rows: Array, labels: Array) -> Dependence | None:
    """Return a cluster for each row and what was found, or None if the rows seem independent."""
    if len(rows) < LEAST_ROWS:
        return None
    found = None
    sets = find_replicates(rows, labels)
    if sets is None:
        sets = np.arange(len(rows))
    else:
        description = f"the rows come in {sets.max() + 1:,} sets of near-copies, as replicates do"
        found = Dependence(sets, description)
    # Sets of replicates may be in time order too.
    firsts = np.sort(np.unique(2 * sets + labels, return_index=True)[1])
    lengths = _run_lengths(rows[firsts], labels[firsts])
    if not lengths:
        return found
    runs = -1 - np.arange(len(rows))
    for k, length in lengths.items():
        members = firsts[labels[firsts] == k]
        run_count = max(len(members) // length, 2)
        runs[members] = k + 2 * (np.arange(len(members)) * run_count // len(members))
    classes = " and ".join(f"H{k + 1}" for k in lengths)
    description = f"neighbouring rows of {classes} are alike, as in time order or in a sorted file"
    return Dependence(joined(sets, runs), description)


def find_replicates(rows: Array, labels: Array) -> Array | None:
    """Return a number for each row's set of replicates, or None if there are no such sets.

    Among independent rows of any dimension, k log(r[k + 1] / r[k]) is about the same for every k,
    where r[k] is the distance to the k-th neighbour. Sets of k + 1 replicates give a step.
    """
    if len(rows) > MAX_ROWS:
        return None
    some = rows[:, :: rows.shape[1] // MAX_COLUMNS + 1]
    is_varied = (np.diff(np.sort(some, axis=0), axis=0) > 0).sum(axis=0) >= LEAST_SETS - 1
    some = some[:, is_varied]
    # Rows with few known cells lie close together for that reason alone, so they show nothing.
    known = (~np.isnan(some)).sum(axis=1)
    is_telling = known >= min(some.shape[1], LEAST_KNOWN)
    if is_telling.sum() < LEAST_ROWS:
        return None
    sets = _sets_of_near_copies(some[is_telling], labels[is_telling])
    if sets is None:
        return None
    clusters = np.empty(len(rows), int)
    clusters[is_telling] = sets
    clusters[~is_telling] = sets.max() + 1 + np.arange(np.sum(~is_telling))
    return clusters


def _sets_of_near_copies(rows: Array, labels: Array) -> Array | None:
    from scipy.spatial.distance import cdist

    ranks = centred_ranks(rows, labels, np.random.default_rng(0))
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


def _run_lengths(rows: Array, labels: Array) -> dict[int, int]:
    """Return twice the autocorrelation time of each class whose neighbouring rows are alike."""
    parts = [members[: SHUFFLED_ROWS // 2] for members in by_class(np.arange(len(rows)), labels)]
    used = np.concatenate(parts)
    labels = labels[used]
    # Each of these rows is followed by one of its own class.
    leaders = np.flatnonzero(np.diff(labels) == 0)
    ranks = centred_ranks(rows[used], labels)
    is_measured = (np.diff(np.sort(ranks, axis=0), axis=0) > 0).sum(axis=0) >= MEASURED_VALUES - 1
    ranks, kept = _without_sort_keys(ranks, leaders)
    if not ranks.size or len(leaders) < 3:
        return {}

    overall = likeness(ranks, labels, leaders, leaders + 1)
    products = ranks[leaders] * ranks[leaders + 1]
    # A few columns that wander are lost in the mean over all, so each is tested alone too. A
    # category or a flag that comes in long stretches does not wander: the file was sorted by it.
    standard_scores = products.sum(axis=0) / np.sqrt(np.square(products).sum(axis=0) + 1)
    is_suspect = standard_scores > -ndtri(FALSE_WANDERING / ranks.shape[1])
    is_suspect &= is_measured[kept]
    if overall.is_real and overall.correlation >= LEAST_CORRELATION:
        is_suspect[:] = True
    if not is_suspect.any():
        return {}

    lengths = {}
    for k in (0, 1):
        in_class = products[labels[leaders] == k][:, is_suspect]
        pairs = len(in_class)
        by_pair = in_class.mean(axis=1)
        if pairs < 3 or by_pair.mean() < CLASS_STANDARD_ERRORS * by_pair.std() / np.sqrt(pairs):
            continue
        slowest = max(np.quantile(in_class.mean(axis=0), 0.75), by_pair.mean())
        # A short series understates its own autocorrelation.
        correlation = min(slowest * (1 + 4 / pairs) + 1 / pairs, 0.99)
        lengths[k] = int(np.ceil(2 * (1 + correlation) / (1 - correlation)))
    return lengths


def _without_sort_keys(ranks: Array, leaders: Array) -> tuple[Array, Array]:
    """Take out what a sorted column explains, since sorting makes no row depend on another.

    Return what is left, and the positions of its columns.
    """
    steps = np.diff(ranks, axis=0)[leaders]
    is_sorted = (steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)
    if not is_sorted.any():
        return ranks, np.arange(ranks.shape[1])
    keys = ranks[:, is_sorted]
    residuals = ranks - keys @ np.linalg.lstsq(keys, ranks)[0]
    kept = np.flatnonzero(residuals.std(axis=0) > 0.2)
    return residuals[:, kept] / residuals[:, kept].std(axis=0), kept
