"""How much each column adds to a row's score: its Shapley value against a typical row.

Starting from the typical row, the columns take the row's values one by one, and each is credited
with the change that it makes. That is averaged over several orders, each with its reverse, which is
exact where columns interact at most in pairs. In every order the credits add up to the row's score
less the typical row's. All rows get the same orders, so no row's answer depends on the others.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..fitting.filling import fill_values
from ..fitting.model import Model, Stream
from ..samples.sample import capped

# A row is scored about this many times, and at least twice for each column.
SCORINGS = 200
BLOCK_ROWS = 2000
# The most training rows of each class from which the columns' weights are found, and the most
# cells that are scored for that.
MAX_ROWS = 100
MAX_CELLS = 100_000_000


class Weights(NamedTuple):
    """Some training rows, filled, with the contribution of each column to each."""

    rows: Array
    contributions: Array

    @property
    def shares(self) -> Array:
        """Each column's share of the mean absolute contributions."""
        sizes = np.abs(self.contributions).mean(axis=0)
        return sizes / (sizes.sum() or 1.0)


def typical_row(model: Model) -> Array:
    """Return the training rows' median, with the commonest value of each category and flag."""
    rows = model.sample.rows
    values = fill_values(rows)
    is_binary = (np.isnan(rows) | (rows == 0) | (rows == 1)).all(axis=0)
    values = np.where(is_binary, values > 0.5, values)
    sources = model.filling.sources
    for source in np.flatnonzero(np.bincount(sources) > 1):
        members = np.flatnonzero(sources == source)
        values[members] = members == members[np.nansum(rows[:, members], axis=0).argmax()]
    return values


def contributions(model: Model, rows: Array) -> Array:
    """Return a column for each of the table's columns. They are positive towards H2."""
    read, detector = _on_read_columns(model.detector)
    sources = model.filling.sources[read]
    typical = typical_row(model)[read]
    orders = _orders(np.unique(sources), model.random(Stream.EXPLANATION))
    credits = np.zeros((len(rows), model.filling.sources.max() + 1))
    for start in range(0, len(rows), BLOCK_ROWS):
        block = slice(start, start + BLOCK_ROWS)
        own = model.filling(rows[block])[:, read]
        for order in orders:
            mixed = np.tile(typical, (len(own), 1))
            before = detector.decision(typical[None])
            for source in order:
                mixed[:, sources == source] = own[:, sources == source]
                after = detector.decision(mixed)
                credits[block, source] += after - before
                before = after
    return credits / len(orders)


def weights(model: Model) -> Weights:
    sample = model.sample
    width = len(_on_read_columns(model.detector)[0])
    most = int(np.clip(MAX_CELLS // (2 * width * max(2 * width, SCORINGS)), 5, MAX_ROWS))
    some = capped(np.arange(len(sample.rows)), sample.labels, most, model.random(Stream.BOUNDS))
    return Weights(model.filling(sample.rows[some]), contributions(model, sample.rows[some]))


def _on_read_columns(detector: Detector) -> tuple[Array, Detector]:
    """Return the columns that the detector reads, and a detector for rows of those alone."""
    read = detector.feature_map.columns
    if read is None:
        return np.arange(len(detector.units)), detector
    feature_map = replace(detector.feature_map, columns=np.arange(len(read)))
    return read, replace(detector, feature_map=feature_map, units=detector.units[read])


def _orders(sources: Array, random: np.random.Generator) -> list[Array]:
    forwards = [random.permutation(sources) for _ in range(SCORINGS // (2 * len(sources)) or 1)]
    return forwards + [order[::-1] for order in forwards]
