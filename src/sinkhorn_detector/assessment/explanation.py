"""How much each column adds to a row's score: its Shapley value against a typical row.

Starting from the typical row, the columns take the row's values one by one, and each is credited
with the change that it makes. That is averaged over several orders, each with its reverse, which is
exact where columns interact at most in pairs. In every order the credits add up to the row's score
less the typical row's. All rows get the same orders, so no row's answer depends on the others.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..fitting.filling import fill_values
from ..fitting.model import Model, Stream
from ..samples.sample import capped

# A row is scored about this many times, and at least twice for each column.
SCORINGS = 200
BLOCK_ROWS = 250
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


def contributions(model: Model, rows: Array, typical: Array) -> Array:
    """Return a column for each of the table's columns. They are positive towards H2."""
    detector = model.detector
    sources = _read_sources(model)
    typical = typical / detector.units
    typical_score = detector.feature_map.score(typical[None], detector.theta)
    orders = _orders(np.unique(sources), model.random(Stream.EXPLANATION))
    credits = np.zeros((len(rows), model.filling.sources.max() + 1))
    for start in range(0, len(rows), BLOCK_ROWS):
        block = slice(start, start + BLOCK_ROWS)
        own = model.filling(rows[block]) / detector.units
        for order in orders:
            steps = [np.flatnonzero(sources == source) for source in order]
            scores = detector.feature_map.scores_along(typical, own, steps, detector.theta)
            before = typical_score
            for source, after in zip(order, scores, strict=True):
                # The map's scores are positive for H1.
                credits[block, source] += before - after
                before = after
    return credits / len(orders)


def weights(model: Model, rows_of_each: int = MAX_ROWS) -> Weights:
    sample = model.sample
    width = len(_read_sources(model))
    most = int(np.clip(MAX_CELLS // (2 * width * max(2 * width, SCORINGS)), 5, rows_of_each))
    some = capped(np.arange(len(sample.rows)), sample.labels, most, model.random(Stream.BOUNDS))
    rows = sample.rows[some]
    return Weights(model.filling(rows), contributions(model, rows, typical_row(model)))


def _read_sources(model: Model) -> Array:
    """Return the table's column behind each encoded column that the detector reads."""
    read = model.detector.feature_map.columns
    return model.filling.sources if read is None else model.filling.sources[read]


def _orders(sources: Array, random: np.random.Generator) -> list[Array]:
    forwards = [random.permutation(sources) for _ in range(SCORINGS // (2 * len(sources)) or 1)]
    return forwards + [order[::-1] for order in forwards]
