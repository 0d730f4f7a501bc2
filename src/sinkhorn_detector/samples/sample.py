"""Labelled rows, and which of them belong together."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..text import subject_key

# The cluster of a row that the cautious reading leaves out.
LEFT_OUT = -1


class Reading(NamedTuple):
    """One view of a sample: the rows that count, and a number for the subject of each."""

    positions: Array
    subjects: Array


class Sample(NamedTuple):
    """Labelled rows. A label is 0 for H1 and 1 for H2, and a missing cell is NaN.

    There are two readings of which rows are independent.

    - The declared reading counts every row, and joins those that share an id. It looks at no
      values. ``subjects`` numbers its subjects.
    - The cautious reading also joins, or leaves out, whatever a check suspects. ``clusters``
      numbers its subjects.

    Folds never cut a cluster. A bound is the weaker of the two readings' bounds, so a wrong
    suspicion can widen it, and can never make it false.
    """

    rows: Array
    labels: Array
    subjects: Array
    clusters: Array
    # Listed changes of each row, itself first, in place of Gaussian clouds; shape (n, m, d).
    variants: Array | None = None
    # Numbers that are equal for copies of a row, if there are copies. Training uses one of them.
    originals: Array | None = None
    # The id of each row's subject as text, or None for a row without one.
    ids: Array | None = None
    # In a validation, which rows the detector cannot judge, and leaves undecided.
    unjudged: Array | None = None

    @classmethod
    def independent(cls, rows: Array, labels: Array, variants: Array | None = None) -> "Sample":
        return cls(rows, labels, np.arange(len(rows)), np.arange(len(rows)), variants)

    @property
    def has_rows(self) -> bool:
        """False for a detector without its private file, whose rows have no columns."""
        return bool(self.rows.shape[1])

    def part(self, index: Any) -> "Sample":
        return Sample._make(None if values is None else values[index] for values in self)

    def followed_by(self, other: "Sample") -> "Sample":
        """Return both samples as one. Rows of both that share an id are of one subject."""
        first = self.without_copies()
        second = other.without_copies()
        # One more than the next free number, since a cluster can be LEFT_OUT.
        offset = max(first.subjects.max(), first.clusters.max()) + 2
        subjects = np.concatenate([first.subjects, second.subjects + offset])
        clusters = np.concatenate([first.clusters, second.clusters + offset])
        ids = np.concatenate([first.id_of_each_row(), second.id_of_each_row()])
        if second.shares_an_id_with(first).any():
            by_id = numbered([None if text is None else subject_key(text) for text in ids])
            subjects = joined(subjects, by_id)
            clusters = joined(clusters, by_id)
        variants = None
        if first.variants is not None:
            assert second.variants is not None
            variants = np.concatenate([first.variants, second.variants])
        return Sample(
            rows=np.concatenate([first.rows, second.rows]),
            labels=np.concatenate([first.labels, second.labels]),
            subjects=subjects,
            clusters=clusters,
            variants=variants,
            ids=ids,
        )

    def id_of_each_row(self) -> Array:
        return np.full(len(self.rows), None) if self.ids is None else self.ids

    def distinct_ids(self) -> frozenset[str]:
        return frozenset() if self.ids is None else frozenset(self.ids.tolist()) - {None}

    def shares_an_id_with(self, other: "Sample") -> Array:
        """Return, for each row, whether the other sample has its id."""
        return self.has_id_among(other.distinct_ids())

    def has_id_among(self, ids: Iterable[str]) -> Array:
        keys = set() if self.ids is None else set(map(subject_key, ids))
        if self.ids is None or not keys:
            return np.zeros(len(self.rows), bool)
        return np.array([text is not None and subject_key(text) in keys for text in self.ids], bool)

    def without_copies(self) -> "Sample":
        """Drop copied rows, which would weigh in a fit as if they were new evidence."""
        if self.originals is None:
            return self
        _, firsts = np.unique(2 * self.originals + self.labels, return_index=True)
        return self.part(np.sort(firsts))._replace(originals=None)

    def of_class(self, k: int) -> "Sample":
        return self.part(self.labels == k)

    def scaled(self, units: Array) -> "Sample":
        variants = None if self.variants is None else self.variants / units
        return self._replace(rows=self.rows / units, variants=variants)

    def counts(self) -> tuple[int, int]:
        """Return the number of subjects in each class, in the cautious reading."""
        return self._counts_in(self.cautious())

    def declared_counts(self) -> tuple[int, int]:
        return self._counts_in(self.declared())

    def _counts_in(self, reading: Reading) -> tuple[int, int]:
        first, second = by_class(reading.subjects, self.labels[reading.positions])
        return len(np.unique(first)), len(np.unique(second))

    def declared(self) -> Reading:
        return Reading(np.arange(len(self.rows)), self.subjects)

    def cautious(self) -> Reading:
        index = np.flatnonzero(self.clusters != LEFT_OUT)
        return Reading(index, self.clusters[index])

    @property
    def is_in_doubt(self) -> bool:
        """Whether the two readings differ."""
        return bool(np.any(self.clusters == LEFT_OUT)) or self.counts() != self.declared_counts()

    def readings(self) -> list[Reading]:
        """Return the declared reading, and then the cautious one if it differs."""
        return [self.declared(), self.cautious()] if self.is_in_doubt else [self.declared()]


def numbered(ids: Iterable[Any]) -> Array:
    """Return a number for each distinct id. A row without one is a subject of its own."""
    numbers: dict[Any, int] = {}
    keys = (object() if subject is None else subject for subject in ids)
    return np.array([numbers.setdefault(subject, len(numbers)) for subject in keys], int)


def has_both(labels: Array) -> bool:
    return bool(len(labels)) and labels.min() != labels.max()


def by_class(values: Array, labels: Array) -> tuple[Array, Array]:
    return values[labels == 0], values[labels == 1]


def capped(index: Array, labels: Array, most: int, random: np.random.Generator) -> Array:
    """Return at most ``most`` of the indexed rows from each class, in their order."""
    kept = [random.permutation(index[labels[index] == k])[:most] for k in (0, 1)]
    return np.sort(np.concatenate(kept))


def one_row_each(subjects: Array, random: np.random.Generator) -> Array:
    """Return the index of a random row of each subject."""
    order = random.permutation(len(subjects))
    return order[np.unique(subjects[order], return_index=True)[1]]


def capped_by_subject(subjects: Array, most: int, random: np.random.Generator) -> Array:
    """Return at most ``most`` rows, drawn at random.

    Subjects are drawn alike whatever their sizes, and each gives at most the same number of rows.
    """
    members = random.permutation(len(subjects))[np.unique(subjects, return_inverse=True)[1]]
    order = np.lexsort((random.random(len(subjects)), members))
    places = np.arange(len(subjects)) - np.searchsorted(members[order], members[order])
    return np.sort(order[np.argsort(places, kind="stable")[:most]])


def joined(*links: Array) -> Array:
    """Return a number for each row. Rows get the same one if any chain of ``links`` joins them."""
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
