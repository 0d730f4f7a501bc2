"""Conformal p-values for "this row is like the training rows of either class".

A row's distance from a class is its mean distance to the nearest few rows of that class, as a
multiple of the usual one within the class. So a rare class, whose rows lie far apart, does not look
novel. The row's score is its distance from the nearer class. The p-value ranks it among the scores
of the training rows, each from a fold that did not hold its subject.
"""

import numpy as np

from ..arrays import Array
from ..features.columns import deviations
from ..fitting.filling import fill_values, filled
from ..fitting.folds import fold_numbers
from ..fitting.model import Model, Stream
from ..guarantees.levels import NullScores
from ..samples.sample import Sample, capped_by_subject

NEIGHBOURS = 3
FOLDS = 10
# Beyond about this many standard deviations, a cell counts by its logarithm. Otherwise the rare
# wild cells of skewed columns would set the bar, and hide rows that are off in every column. On
# real tables, this raises the share of such rows that are flagged from 89% to 98%.
KNEE = 2.0
# The most training rows of a class that are compared with, and the new rows that are held at once.
MAX_ROWS = 1000
BLOCK_ROWS = 1000


class Novelty:
    """The p-values of new rows, against the rows that a model was trained on."""

    def __init__(self, model: Model, are_embeddings: bool) -> None:
        random = model.random(Stream.NOVELTY)
        whole = model.sample.without_copies()
        sample = _capped(whole, random)
        self._neighbours = _Neighbours(sample, are_embeddings)
        folds = fold_numbers(sample.labels, FOLDS, random, sample.clusters)
        distances = np.full((len(sample.rows), 2), np.inf)
        for fold in np.unique(folds) if folds.any() else ():
            others = _Neighbours(sample.part(folds != fold), are_embeddings)
            distances[folds == fold] = others.distances(sample.rows[folds == fold])
        self._usual = np.array([_usual(distances[sample.labels == k, k]) for k in (0, 1)])
        ranked = _in_the_shares_of(whole, sample, random)
        scores = self._scores(distances[ranked])
        self._reference = NullScores.of([(scores, sample.subjects[ranked])])

    @property
    def least_p_value(self) -> float:
        return 1 / (self._reference.count + 1)

    def p_values(self, rows: Array) -> Array:
        blocks = (rows[start : start + BLOCK_ROWS] for start in range(0, len(rows), BLOCK_ROWS))
        distances = np.vstack([np.empty((0, 2)), *map(self._neighbours.distances, blocks)])
        return self._reference.p_values(self._scores(distances))

    def _scores(self, distances: Array) -> Array:
        return (distances / self._usual).min(axis=1)


class _Neighbours:
    """Training rows in the space where distances are measured.

    Embeddings are compared by their directions, and a table's columns in standard deviations.
    """

    def __init__(self, sample: Sample, are_embeddings: bool) -> None:
        self._are_embeddings = are_embeddings
        self._fill = fill_values(sample.rows)
        spreads = deviations(filled(sample.rows, self._fill))
        self._spreads = np.where(spreads > 0, spreads, np.inf)
        self._classes = [self._placed(sample.of_class(k).rows) for k in (0, 1)]

    def _placed(self, rows: Array) -> Array:
        if self._are_embeddings:
            return rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-300)
        return np.arcsinh((filled(rows, self._fill) - self._fill) / self._spreads / KNEE)

    def distances(self, rows: Array) -> Array:
        """Return the distance of each row from each class. From an empty class it is infinite."""
        from scipy.spatial.distance import cdist

        placed = self._placed(rows)
        distances = np.full((len(rows), 2), np.inf)
        for k, members in enumerate(self._classes):
            if count := min(NEIGHBOURS, len(members)):
                nearest = np.partition(cdist(placed, members), count - 1, axis=1)[:, :count]
                distances[:, k] = nearest.mean(axis=1)
        return distances


def _capped(sample: Sample, random: np.random.Generator) -> Sample:
    kept = []
    for k in (0, 1):
        members = np.flatnonzero(sample.labels == k)
        kept.append(members[capped_by_subject(sample.subjects[members], MAX_ROWS, random)])
    return sample.part(np.concatenate(kept))


def _in_the_shares_of(whole: Sample, capped: Sample, random: np.random.Generator) -> Array:
    """Return which of the capped rows to keep, so that the classes have their true shares again."""
    kept_shares = np.divide(capped.declared_counts(), whole.declared_counts())
    is_kept = np.zeros(len(capped.rows), bool)
    for k in (0, 1):
        subjects = random.permutation(np.unique(capped.of_class(k).subjects))
        count = round(len(subjects) * kept_shares.min() / kept_shares[k])
        is_kept |= (capped.labels == k) & np.isin(capped.subjects, subjects[:count])
    return is_kept


def _usual(distances: Array) -> float:
    """Return the median of a class's own distances, or their largest if most rows are tied."""
    finite = distances[np.isfinite(distances)]
    return float(np.median(finite) or finite.max() or 1.0) if len(finite) else 1.0
