"""Filling missing cells from the training rows."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..samples.sample import by_class

# The chance that blanks which have nothing to do with the class are taken for telling ones.
FALSE_ALARM = 0.01


def fill_values(training: Array) -> Array:
    """Return the value that fills each column's missing cells, which is its median.

    A 0/1 column takes its mean, so that a missing category is filled by the categories' shares.
    """
    blank = np.isnan(training)
    binary = (blank | (training == 0) | (training == 1)).all(axis=0)
    # A column with no value at all is filled with 0.
    training = np.where(blank.all(axis=0), 0, training)
    medians = np.nanmedian(training, axis=0) if blank.any() else np.median(training, axis=0)
    return np.nan_to_num(np.where(binary, np.nanmean(training, axis=0), medians))


def filled(rows: Array, values: Array) -> Array:
    return np.where(blank, values, rows) if (blank := np.isnan(rows)).any() else rows


def informative_missingness(rows: Array, labels: Array) -> Array:
    """Return the columns whose blanks go with the class, by Fisher's exact test."""
    blank = np.isnan(rows)
    if not len(columns := np.flatnonzero(blank.any(axis=0))):
        return columns
    from scipy.stats import hypergeom

    blank = blank[:, columns]
    by_chance = hypergeom(M=len(rows), n=blank.sum(axis=0), N=labels.sum())
    in_h2 = blank[labels == 1].sum(axis=0)
    p_values = 2 * np.minimum(by_chance.cdf(in_h2), by_chance.sf(in_h2 - 1))
    distinct_patterns = np.unique(blank, axis=1).shape[1]
    return columns[p_values * distinct_patterns < FALSE_ALARM]


@dataclass(frozen=True)
class Filling:
    values: Array
    # The table's column behind each of ours: a column of categories has a 0/1 column for each.
    sources: Array
    # Those of categories that no training row has. A row in one is filled like a blank.
    unseen: Array

    @classmethod
    def of(cls, rows: Array, labels: Array, sources: Array) -> "Filling":
        values = fill_values(rows)
        for column in informative_missingness(rows, labels):
            values[column] = _beyond_the_range(rows[:, column], labels)
        is_category = np.bincount(sources)[sources] > 1
        return cls(values, sources, np.flatnonzero(is_category & ~(rows > 0).any(axis=0)))

    def __call__(self, rows: Array) -> Array:
        for column in self.unseen:
            is_unseen = np.outer(rows[:, column] == 1, self.sources == self.sources[column])
            rows = np.where(is_unseen, np.nan, rows)
        return filled(rows, self.values)


def _beyond_the_range(column: Array, labels: Array) -> float:
    """Return a value that marks a blank, on the side of the class that has more of them."""
    parts = sorted(by_class(column, labels), key=lambda values: -np.isnan(values).mean())
    values, other = (x[~np.isnan(x)] for x in parts)
    known = np.append(values, other)
    edge = known.max() if len(values) > 2 and values.mean() > other.mean() else known.min()
    return float(edge + (edge - known.mean() or -1))
