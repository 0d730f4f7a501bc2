"""Telling copies from ties among equal rows.

Ties are data: zeros below a limit, ceilings, counts and checklists. A row is surely a copy only if
its own values could not have met again by chance.
"""

import numpy as np
from scipy.special import pdtrc

from ..arrays import Array

# Something that chance would give in fewer samples than this is not put down to chance.
UNLIKELY = 1e-3
# Columns are seldom independent, so no more than this many vouch for one row.
WITNESSES = 3
MAX_COLUMNS = 200
# No symptom and every symptom are common rows, however rare they would be column by column.
COMMON_PATTERNS = 2
# A column is measured finely if this share of its values, and so many, occur only once.
FINE_SHARE = 0.75
FINE_VALUES = 15


def row_identities(rows: Array) -> Array:
    """Return, for each row, the index of the first that equals it."""
    first: dict[bytes, int] = {}
    # Adding 0 makes -0 the same as 0.
    plain = (np.where(row == row, row + 0, np.inf).tobytes() for row in rows)
    return np.array([first.setdefault(row, i) for i, row in enumerate(plain)], int)


def _some_columns(rows: Array) -> Array:
    return np.nan_to_num(rows[:, :: rows.shape[1] // MAX_COLUMNS + 1], nan=np.finfo(float).min)


def chance_of_recurring(rows: Array, identity: Array) -> Array:
    """Return, for each row, a generous estimate of the chance that a fresh row equals it.

    It rests on how often distinct rows tie in a column. Floors, ceilings, zeros and blanks that
    repeat prove nothing, and columns that order the rows alike count once.
    """
    distinct, members, repeats = np.unique(identity, return_inverse=True, return_counts=True)
    count = len(distinct)
    chances = {}
    for column in _some_columns(rows)[distinct].T:
        values, ranks, ties = np.unique(column, return_inverse=True, return_counts=True)
        usual = (ties @ (ties - 1) + 1) / max(count * (count - 1), 1)
        tie_chance = np.maximum((ties[ranks] - 1) / count, usual)
        is_limit = (ranks == 0) | (ranks == len(values) - 1) | (column == 0)
        tie_chance[is_limit & (repeats > 1)] = 1
        chances[min(ranks.tobytes(), (len(values) - 1 - ranks).tobytes())] = np.minimum(
            tie_chance, 1
        )
    if len(chances) < 2:
        return np.ones(len(rows))
    return np.sort(list(chances.values()), axis=0)[:WITNESSES].prod(axis=0)[members]


def in_both_classes(identity: Array, labels: Array) -> Array:
    """Return, for each row, whether an equal row has the other label.

    A copy keeps its label, so such rows are ties, as are rows that were imputed whole.
    """
    return np.isin(identity, np.intersect1d(identity[labels == 0], identity[labels == 1]))


def find_copies(rows: Array, labels: Array) -> tuple[Array, Array]:
    """Return, for each row, the first of which it is surely a copy, and of which it may be one."""
    identity = row_identities(rows)
    positions = np.arange(len(rows))
    if (identity == positions).all():
        return positions, positions
    pairs = len(np.unique(identity)) ** 2 / 2
    is_unlikely = chance_of_recurring(rows, identity) * pairs < UNLIKELY
    sure = np.where(is_unlikely & ~in_both_classes(identity, labels), identity, positions)
    possible = sure.copy()
    for k in (0, 1):
        if _looks_oversampled(rows, labels == k, identity):
            possible[labels == k] = identity[labels == k]
    return sure, possible


def _looks_oversampled(rows: Array, members: Array, identity: Array) -> bool:
    """Return whether several rows of a class repeat far more often than their cells explain."""
    first, repeats = np.unique(identity[members], return_counts=True)
    distinct = len(first)
    first = first[repeats > 1]
    repeats = repeats[repeats > 1]
    if len(first) <= COMMON_PATTERNS:
        return False
    expected = np.full(len(first), float(members.sum()))
    for column in _some_columns(rows).T:
        _, ranks, ties = np.unique(column, return_inverse=True, return_counts=True)
        in_class = np.bincount(ranks[members], minlength=len(ties))[ranks[first]]
        is_fine = np.sum(ties == 1) >= max(FINE_SHARE * len(ties), FINE_VALUES)
        is_own = is_fine & (ties[ranks[first]] == repeats) & (column[first] % 1 != 0)
        expected *= np.where(is_own, len(rows) ** -2.0, in_class / members.sum())
    return bool(np.sum(distinct * pdtrc(repeats - 2, expected) < UNLIKELY) > COMMON_PATTERNS)
