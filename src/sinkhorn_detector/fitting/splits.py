"""Taking rows by class."""

import numpy as np

from ..arrays import Array


def has_both(labels: Array) -> bool:
    return bool(len(labels)) and labels.min() != labels.max()


def capped(index: Array, labels: Array, most: int, random: np.random.Generator) -> Array:
    """At most ``most`` of the indexed rows from each class, in their order."""
    kept = [random.permutation(index[labels[index] == k])[:most] for k in (0, 1)]
    return np.sort(np.concatenate(kept))


def by_class(rows: Array, labels: Array) -> tuple[Array, Array]:
    return rows[labels == 0], rows[labels == 1]


def row_identities(rows: Array) -> Array:
    """For each row, the index of its first copy."""
    # Adding 0 makes -0 the same as 0.
    first: dict[bytes, int] = {}
    return np.array([first.setdefault((row + 0).tobytes(), i) for i, row in enumerate(rows)], int)
