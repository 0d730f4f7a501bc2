"""Labelled rows, and which of them belong together."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array

# The cluster of a row that the cautious reading leaves out.
LEFT_OUT = -1


class Sample(NamedTuple):
    """``labels`` are 0 for H1 and 1 for H2. Missing cells are NaN.

    There are two readings of which rows are independent. ``subjects`` number the subjects that are
    known; ``clusters`` join those that the data make doubtful. Folds never cut a cluster, and a
    guarantee is the weaker of the two readings', so it holds whichever is true.
    """

    rows: Array
    labels: Array
    subjects: Array
    clusters: Array
    # Listed changes of each row, itself first, in place of Gaussian clouds; shape (n, m, d).
    variants: Array | None = None

    @classmethod
    def independent(cls, rows: Array, labels: Array, variants: Array | None = None) -> "Sample":
        return cls(rows, labels, np.arange(len(rows)), np.arange(len(rows)), variants)

    def part(self, index: Any) -> "Sample":
        rows, labels, subjects, clusters, variants = self
        variants = None if variants is None else variants[index]
        return Sample(rows[index], labels[index], subjects[index], clusters[index], variants)

    def followed_by(self, other: "Sample") -> "Sample":
        """Return both samples as one, in which they share no subject."""
        # One more than the next free number, since a cluster can be LEFT_OUT.
        offset = max(self.subjects.max(), self.clusters.max()) + 2
        variants = None
        if self.variants is not None:
            assert other.variants is not None
            variants = np.concatenate([self.variants, other.variants])
        return Sample(
            rows=np.concatenate([self.rows, other.rows]),
            labels=np.concatenate([self.labels, other.labels]),
            subjects=np.concatenate([self.subjects, other.subjects + offset]),
            clusters=np.concatenate([self.clusters, other.clusters + offset]),
            variants=variants,
        )

    def of_class(self, k: int) -> "Sample":
        return self.part(self.labels == k)

    def scaled(self, units: Array) -> "Sample":
        variants = None if self.variants is None else self.variants / units
        return self._replace(rows=self.rows / units, variants=variants)

    def counts(self) -> tuple[int, int]:
        """Return the independent units of each class, in the cautious reading."""
        first, second = (
            len(np.unique(clusters[clusters != LEFT_OUT]))
            for clusters in by_class(self.clusters, self.labels)
        )
        return first, second

    def readings(self) -> Iterator[tuple[Array, Array]]:
        """Yield the rows that count and their units, in each reading that differs."""
        yield np.arange(len(self.rows)), self.subjects
        if not np.array_equal(self.subjects, self.clusters):
            yield np.flatnonzero(self.clusters != LEFT_OUT), self.clusters[self.clusters >= 0]


def has_both(labels: Array) -> bool:
    return bool(len(labels)) and labels.min() != labels.max()


def by_class(values: Array, labels: Array) -> tuple[Array, Array]:
    return values[labels == 0], values[labels == 1]


def capped(index: Array, labels: Array, most: int, random: np.random.Generator) -> Array:
    """Return at most ``most`` of the indexed rows from each class, in their order."""
    kept = [random.permutation(index[labels[index] == k])[:most] for k in (0, 1)]
    return np.sort(np.concatenate(kept))


def one_row_each(subjects: Array, random: np.random.Generator) -> Array:
    """Return the index of a random row of each unit."""
    order = random.permutation(len(subjects))
    return order[np.unique(subjects[order], return_index=True)[1]]


def capped_by_subject(subjects: Array, most: int, random: np.random.Generator) -> Array:
    """Return at most ``most`` rows, at random: units are drawn alike whatever their sizes, and each
    gives at most the same number of rows.
    """
    members = random.permutation(len(subjects))[np.unique(subjects, return_inverse=True)[1]]
    order = np.lexsort((random.random(len(subjects)), members))
    places = np.arange(len(subjects)) - np.searchsorted(members[order], members[order])
    return np.sort(order[np.argsort(places, kind="stable")[:most]])


def joined(*links: Array) -> Array:
    """Return numbers that are equal for rows which share a number in any of these, or through
    others.
    """
    from scipy.sparse import coo_array

    count = len(links[0])
    targets = [count * (i + 1) + np.unique(x, return_inverse=True)[1] for i, x in enumerate(links)]
    edges = (np.tile(np.arange(count), len(links)), np.concatenate(targets))
    size = len(links) + 1
    graph = coo_array((np.ones(len(edges[0])), edges), shape=(size * count,) * 2)
    return connected(graph)[:count]


def connected(graph: Any) -> Array:
    from scipy.sparse.csgraph import connected_components

    return connected_components(graph, directed=False)[1]
