"""p-values, and thresholds that keep a level, from the scores of null rows.

A new null row is as likely to take any rank among n held-out ones, so it lies above the k-th
highest with probability at most k / (n + 1). The type I error of that threshold is above alpha only
if fewer than k of the n rows fell in the top alpha of their distribution: a binomial tail.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr

from ..arrays import Array

# Scores closer than this are tied: a row's score varies in its last digits with its batch.
TIE = 1e-9


def rows_needed(alpha: float, delta: float | None) -> int:
    """Return the fewest null rows whose highest score keeps the level."""
    least = 1 / alpha - 1 if delta is None else math.log(delta) / math.log1p(-alpha)
    return max(math.ceil(least - 1e-9), 1)


@dataclass(frozen=True)
class NullScores:
    """Held-out scores, highest first. The weights of one subject's rows sum to 1.

    There may be several sets, such as of clean and of noisy rows, and the weakest answer is given.
    """

    scores: Array
    weights: Array
    sets: Array

    @classmethod
    def of(cls, parts: list[tuple[Array, Array]]) -> "NullScores":
        """Build them from each set's scores and their subjects."""
        scores = np.concatenate([set_scores for set_scores, _ in parts])
        weights = []
        for _, subjects in parts:
            _, members, sizes = np.unique(subjects, return_inverse=True, return_counts=True)
            weights.append(1 / sizes[members])
        sets = np.repeat(np.arange(len(parts)), list(map(len, weights)))
        order = np.argsort(-scores, kind="stable")
        return cls(scores[order], np.concatenate(weights)[order], sets[order])

    def _each(self) -> Iterator[tuple[Array, Array, int]]:
        """Yield a set's scores, their cumulative weights, and its number of subjects."""
        for in_set in (self.sets == number for number in np.unique(self.sets)):
            weights = np.cumsum(self.weights[in_set])
            yield self.scores[in_set], weights, round(float(weights[-1]))

    @property
    def count(self) -> int:
        return min(count for _, _, count in self._each())

    def p_values(self, scores: Array) -> Array:
        found = np.zeros(len(scores))
        for null_scores, weights, count in self._each():
            as_high = np.append(0, weights)[
                np.searchsorted(-null_scores, TIE - scores, side="right")
            ]
            found = np.maximum(found, (1 + as_high.round(9)) / (count + 1))
        return np.minimum(found, 1)

    def threshold(self, alpha: float, delta: float | None) -> float:
        """Return the lowest threshold that keeps the level.

        If the scores are too few for any threshold to keep it, the result is the highest score.

        With ``delta``, each subject must have one score.
        """
        found = -np.inf
        for null_scores, weights, count in self._each():
            if delta is None:
                allowed = alpha * (count + 1) - 1
            else:
                allowed = np.sum(bdtr(np.arange(count), count, alpha) <= delta + 1e-12) - 1
            rank = np.searchsorted(weights, allowed + 1e-9, side="right")
            found = max(found, float(null_scores[min(int(rank), len(null_scores) - 1)]))
        return found + TIE

    def together_with(self, other: "NullScores") -> "NullScores":
        """Return the sets of both, which give the weaker of the two answers."""
        sets = np.append(self.sets, other.sets + self.sets.max() + 1)
        return NullScores(
            np.append(self.scores, other.scores), np.append(self.weights, other.weights), sets
        )

    def shifted(self, threshold: float) -> "NullScores":
        return NullScores(self.scores - threshold, self.weights, self.sets)
