"""p-values, and thresholds that keep a level, from the scores of null rows.

A new null row is as likely to take any rank among n held-out ones, so it lies above the k-th
highest with probability at most k / (n + 1). The type I error of that threshold is above alpha only
if fewer than k of the n rows fell in the top alpha of their distribution: a binomial tail.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import bdtr

from ..arrays import Array

# Scores closer than this are tied: a row's score varies in its last digits with its batch.
TIE = 1e-9


def rows_needed(alpha: float, delta: float | None) -> int:
    """The fewest null rows whose highest score keeps the level."""
    least = 1 / alpha - 1 if delta is None else math.log(delta) / math.log1p(-alpha)
    return max(math.ceil(least - 1e-9), 1)


@dataclass(frozen=True)
class NullScores:
    """Held-out scores, highest first. The weights of one subject's rows sum to 1."""

    scores: Array
    weights: Array

    @classmethod
    def of(cls, scores: Array, groups: Array) -> "NullScores":
        _, members, sizes = np.unique(groups, return_inverse=True, return_counts=True)
        order = np.argsort(-scores, kind="stable")
        return cls(scores[order], 1 / sizes[members][order])

    @property
    def count(self) -> int:
        return round(float(self.weights.sum()))

    def p_values(self, scores: Array) -> Array:
        as_high = np.searchsorted(-self.scores, TIE - scores, side="right")
        weight = np.append(0, np.cumsum(self.weights))[as_high]
        return np.minimum((1 + weight.round(9)) / (self.count + 1), 1)

    def threshold(self, alpha: float, delta: float | None) -> float:
        """The lowest that keeps the level; the highest score if there are too few for any.

        With ``delta``, each subject must have one score.
        """
        if delta is None:
            allowed = alpha * (self.count + 1) - 1
        else:
            allowed = np.sum(bdtr(np.arange(self.count), self.count, alpha) <= delta + 1e-12) - 1
        rank = np.searchsorted(np.cumsum(self.weights), allowed + 1e-9, side="right")
        return float(self.scores[min(int(rank), len(self.scores) - 1)]) + TIE

    def shifted(self, threshold: float) -> "NullScores":
        return NullScores(self.scores - threshold, self.weights)
