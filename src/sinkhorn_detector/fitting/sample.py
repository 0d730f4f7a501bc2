"""Labelled rows, and which of them are not independent: a subject's rows, and copies."""

import warnings
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..arrays import Array
from .splits import row_identities

# Equal rows are copies if fewer than one in so many such pairs would be expected by chance.
COPY_ODDS = 100.0
# Rows and columns enough to tell that chance.
MAX_CHANCE_ROWS, MAX_CHANCE_COLUMNS = 2000, 200


class Sample(NamedTuple):
    """``labels`` are 0 for H1 and 1 for H2; ``groups`` number the independent subjects."""

    rows: Array
    labels: Array
    groups: Array

    def part(self, index: Any) -> "Sample":
        return Sample(self.rows[index], self.labels[index], self.groups[index])

    def of_class(self, k: int) -> "Sample":
        return self.part(self.labels == k)

    def subjects(self) -> tuple[int, int]:
        first, second = (len(np.unique(self.groups[self.labels == k])) for k in (0, 1))
        return first, second


def numbered(name: str, ids: Any, count: int) -> Array:
    """A number for each distinct id."""
    if np.shape(ids) != (count,):
        raise ValueError(f"{name} must have one entry for each row of X")
    values = np.asarray(ids, dtype=object).tolist()
    for row, value in enumerate(values):
        if is_missing(value):
            raise ValueError(f"{name} has a missing id in row {row}; give every row one")
    numbers: dict[Any, int] = {}
    return np.array([numbers.setdefault(value, len(numbers)) for value in values], int)


def is_missing(value: Any) -> bool:
    # pandas' NA is neither equal nor unequal to itself.
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def sample_of(rows: Array, labels: Array, groups: Any = None) -> Sample:
    """Rows that share an id in ``groups``, or that are copies, become one subject."""
    count = len(rows)
    links = [] if groups is None else [count + numbered("groups", groups, count)]
    if groups is not None and np.asarray(groups).dtype.kind == "f" and np.any(np.mod(groups, 1)):
        warnings.warn(
            "groups holds fractions, as sample weights do, but is taken for subjects' ids; "
            "both classes weigh the same already, and weights are not supported",
            stacklevel=3,
        )
    if (copies := copy_numbers(rows)) is not None:
        links.append(copies)
    if not links:
        return Sample(rows, labels, np.arange(count))
    edges = np.tile(np.arange(count), len(links)), np.concatenate(links)
    graph = coo_array((np.ones(len(edges[0])), edges), shape=(2 * count, 2 * count))
    return Sample(rows, labels, connected_components(graph, directed=False)[1][:count])


def copy_numbers(rows: Array) -> Array | None:
    """Each row's first copy; None if no rows are equal, or if chance explains that they are, as
    it does among a few columns of a few values."""
    identity = row_identities(rows)
    distinct = np.unique(identity)
    repeats = len(rows) - len(distinct)
    pairs = len(rows) * (len(rows) - 1) / 2
    if not repeats or COPY_ODDS * pairs * chance_of_equal(rows[distinct]) > repeats:
        return None
    return identity


def chance_of_equal(rows: Array) -> float:
    """That two new rows like these are equal, were the columns independent."""
    rows = rows[:: len(rows) // MAX_CHANCE_ROWS + 1, :: rows.shape[1] // MAX_CHANCE_COLUMNS + 1]
    chance = 1.0
    for column in rows.T:
        counts = np.unique(column, return_counts=True)[1]
        if len(counts) == len(rows) and (column % 1).any():
            return 0.0
        chance *= float(counts @ counts) / len(rows) ** 2
    return chance


def without_copies(sample: Sample) -> Sample:
    """A copy says nothing new, and the classes weigh the same whatever their sizes."""
    copies = copy_numbers(sample.rows)
    if copies is None:
        return sample
    return sample.part(np.sort(np.unique(2 * copies + sample.labels, return_index=True)[1]))
