"""What a data source returns, and the usual ways of drawing it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.samples.copies import row_identities

Spec = dict[str, Any]
ONLY_SITE = "all"


class Pool(NamedTuple):
    """All the rows of a data set. Labels are 0 for H1 and 1 for H2, and missing cells are NaN."""

    rows: Array
    labels: Array
    # The name of each row's site, and the number of its subject, where they are known.
    sites: Array | None = None
    subjects: Array | None = None

    def identities(self) -> Array:
        """Return numbers that are equal for the rows of a subject, or else for copies of a row."""
        return row_identities(self.rows) if self.subjects is None else self.subjects

    def members_by_site(self) -> dict[str, Array]:
        if self.sites is None:
            return {ONLY_SITE: np.arange(len(self.rows))}
        return {str(site): np.flatnonzero(self.sites == site) for site in np.unique(self.sites)}


class Images(NamedTuple):
    """Paths or PIL images, with the label and the number of the subject of each."""

    images: list[Any]
    labels: Array
    subjects: Array


class TrainAndTest(NamedTuple):
    """Labels are 0 for H1 and 1 for H2. Missing cells are NaN."""

    rows: Array
    labels: Array
    test_rows: Array
    test_labels: Array
    groups: Array | None = None


# A size of 0 means half of the rows.
Sampler = Callable[[int, np.random.Generator], TrainAndTest]


def two_classes(rows: Array, labels: Array, classes: list[str]) -> tuple[Array, Array]:
    names = labels.astype(str)
    if classes[0] == classes[1] or not set(classes) <= set(names):
        raise ValueError(f"classes must be two of {', '.join(sorted(set(names)))}, not {classes}")
    wanted = np.isin(names, classes)
    return rows[wanted], (names[wanted] == classes[1]).astype(int)


def _draw(
    labels: Array, counts: list[int], random: np.random.Generator, subjects: Array | None = None
) -> Array:
    """Draw so many rows of each class, from as few subjects as hold them."""
    orders = [random.permutation(np.flatnonzero(labels == k)) for k in (0, 1)]
    if subjects is not None:
        ranks = random.permutation(subjects.max() + 1)[subjects]
        orders = [order[np.argsort(ranks[order], kind="stable")] for order in orders]
    index = [order[:count] for order, count in zip(orders, counts, strict=True)]
    if [len(part) for part in index] != counts:
        raise ValueError(f"a training size of {sum(counts)} needs more rows than there are")
    return np.concatenate(index)


def split_pool(pool: Pool, test_size: int | None) -> Sampler:
    """Return a sampler that draws training rows in the classes' proportions, and tests on the rest.

    Copies of a training row and other rows of its subject are not tested on, and form one group.
    """
    rows = pool.rows
    labels = pool.labels
    identity = pool.identities()

    def draw(size: int, random: np.random.Generator) -> TrainAndTest:
        size = size or len(rows) // 2
        second = int(np.clip(round(size * labels.mean()), 1, size - 1))
        train = _draw(labels, [size - second, second], random, pool.subjects)
        test = random.permutation(np.flatnonzero(~np.isin(identity, identity[train])))[:test_size]
        if len(set(labels[test])) < 2:
            raise ValueError(f"a training size of {size} leaves a class with no test rows")
        return TrainAndTest(rows[train], labels[train], rows[test], labels[test], identity[train])

    return draw


def fixed_test(train: tuple[Array, Array], test: tuple[Array, Array], spec: Spec) -> Sampler:
    """Return balanced training rows from an official training set, and the official test set."""
    rows, labels = two_classes(*train, spec["classes"])
    test_rows, test_labels = (
        part[: spec.get("test_size")] for part in two_classes(*test, spec["classes"])
    )

    def draw(size: int, random: np.random.Generator) -> TrainAndTest:
        index = _draw(labels, [size - size // 2, size // 2], random)
        return TrainAndTest(rows[index], labels[index], test_rows, test_labels)

    return draw


def generated(make: Callable[[Array, np.random.Generator], Array], test_size: int) -> Sampler:
    """Return fresh balanced rows from ``make(labels, random)``."""

    def draw(size: int, random: np.random.Generator) -> TrainAndTest:
        labels, test = (np.repeat([0, 1], [n - n // 2, n // 2]) for n in (size, test_size))
        return TrainAndTest(make(labels, random), labels, make(test, random), test)

    return draw
