"""What a protocol draws for each trial."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array

from .trials import Condition, Row, Trial


class IndexedRows(NamedTuple):
    """Test rows as an index into a pool, so that trials which share a pool store it once."""

    facts: Row
    pool_rows: Array
    pool_labels: Array
    # None stands for the whole pool.
    chosen: Array | None = None
    novel: Array | None = None
    # For generated rows, the arguments of ``drawn_again``, which are stored in their place.
    recipe: Row | None = None


@dataclass(kw_only=True)
class Draw:
    # The planned trial that this one belongs to: its size and its number.
    key: list[Any]
    # The columns that name it in the tables.
    facts: Row
    # With a purpose, these seed each random stream of the trial.
    seed_names: list[Any]
    refit_random: np.random.Generator
    rows: Array
    labels: Array
    groups: Array | None
    # Which rows are the validation half, for methods that are tuned on a grid.
    held: Array
    tests: list[IndexedRows]
    scaling: str
    # Whether a method that declares ``own_units`` is spared the scaling.
    keeps_units: bool = False
    image_shape: list[int] | None = None
    # The stream that drew it, from which any flipped labels are drawn next.
    flip_random: np.random.Generator | None = None
    # For photographs: the shape of the pixels that end each row, and the rows under each change.
    pixel_shape: list[int] | None = None
    variants: Array | None = None


def planned_trials(settings: Row) -> list[tuple[int, int]]:
    """Return the size and the number of each trial. "trials" has a count for each size."""
    return [(size, number) for size, count in settings["trials"] for number in range(count)]


def half_split(labels: Array, groups: Array, random: np.random.Generator) -> Array:
    """Mark every second group of each class, in a random order, as held out."""
    members = np.unique(groups, return_inverse=True)[1]
    has_h2 = np.bincount(members, weights=labels) > 0
    is_held = np.zeros(len(has_h2), bool)
    for same_class in (~has_h2, has_h2):
        is_held[random.permutation(np.flatnonzero(same_class))[1::2]] = True
    return is_held[members]


def as_stored(trial: Trial, tests: list[Condition], settings: Row) -> Iterator[Condition]:
    """Yield the trial's test rows unchanged."""
    yield from tests
