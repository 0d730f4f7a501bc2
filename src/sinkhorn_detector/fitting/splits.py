"""Splits that keep both classes on each side and never cut through a group."""

import numpy as np

from ..arrays import Array


def fold_numbers(
    labels: Array, folds: int, random: np.random.Generator, groups: Array | None = None
) -> Array:
    """A fold for each row. Groups are dealt out by whether they hold a row of class 1."""
    members = (
        np.arange(len(labels)) if groups is None else np.unique(groups, return_inverse=True)[1]
    )
    positive = np.bincount(members, weights=labels) > 0
    order = random.permutation(len(positive))
    order = order[np.argsort(positive[order], kind="stable")]
    numbers = np.empty(len(order), int)
    numbers[order] = np.arange(len(order)) % folds
    return numbers[members]


def has_both(labels: Array) -> bool:
    return bool(len(labels)) and labels.min() != labels.max()


def capped(index: Array, labels: Array, most: int, random: np.random.Generator) -> Array:
    """At most ``most`` of the indexed rows from each class, in their order."""
    kept = [random.permutation(index[labels[index] == k])[:most] for k in (0, 1)]
    return np.sort(np.concatenate(kept))


def by_class(rows: Array, labels: Array) -> tuple[Array, Array]:
    return rows[labels == 0], rows[labels == 1]
