"""Which draws can be right together, and the best detector met while asking."""

from functools import lru_cache

import numpy as np

from ...arrays import Array
from ...core.problem import Problem, kl_budgets, signed_points
from ...core.risk import risk_of_counts
from ..base import Clock, mean_difference
from ..hull import Nearest, nearest_point, proves_conflict, widest_margin

# Draws added to a working set at once: least squares on a few dozen costs no more than its call.
BATCH = 16


class Undecided(Exception):
    """Time ran out, or rounding left a question open. Its node keeps the bound that it has."""


@lru_cache(maxsize=2**16)
def _risk(tally: tuple[int, ...], budget: float) -> float:
    """Return the worst-case error when ``tally[c]`` clouds have c errors."""
    draws = len(tally) - 1
    return risk_of_counts(np.repeat(np.arange(draws + 1), tally), draws, budget)


class SignedDraws:
    """The signed draws of a problem, with clouds numbered across both hypotheses."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        self.clock = clock
        self.margin = problem.margin
        self.budgets = kl_budgets(problem)
        self.points = signed_points(problem)
        self.clouds = [len(clouds) for clouds in problem.features]
        self.draws = [clouds.shape[1] for clouds in problem.features]
        self.parts = [slice(0, self.clouds[0]), slice(self.clouds[0], None)]
        self.hypothesis = np.repeat([0, 1], self.clouds)
        self.sizes = np.repeat(self.draws, self.clouds)
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.cloud_of = np.repeat(np.arange(len(self.sizes)), self.sizes)
        self.separability_tests = 0
        # The least risk that a node of the search by points may hold, among those given up.
        self.undecided = 1.0
        self.theta = mean_difference(problem)
        self.value = 1.0
        self.offer(self.theta)

    def error_counts(self, theta: Array) -> Array:
        return np.add.reduceat(self.points @ theta < self.margin, self.starts, dtype=int)

    def risk(self, k: int, counts: Array) -> float:
        return _risk(tuple(np.bincount(counts, minlength=self.draws[k] + 1)), self.budgets[k])

    def least_risk(self, k: int, erring: int) -> float:
        """Return the least worst-case error of hypothesis k if ``erring`` clouds hold an error."""
        tally = (self.clouds[k] - erring, erring, *[0] * (self.draws[k] - 1))
        return _risk(tally, self.budgets[k])

    def objective(self, counts: Array) -> float:
        return max(self.risk(k, counts[part]) for k, part in enumerate(self.parts))

    def offer(self, theta: Array) -> Array:
        """Keep ``theta`` if it is the best so far; return its error counts."""
        counts = self.error_counts(theta)
        value = self.objective(counts)
        if value < self.value:
            self.theta = theta
            self.value = value
        return counts

    def settle(self, wanted: Array, hint: Array, *, widest: bool = False) -> Nearest:
        """Return a separator of the draws in the mask or a proven conflict, by either algorithm."""
        for careful in (False, True):
            nearest = self.separate(wanted, hint[:0] if careful else hint, widest, careful)
            if nearest.separable or self.in_conflict(nearest):
                return nearest
        raise Undecided

    def separate(
        self, wanted: Array, hint: Array, widest: bool = False, careful: bool = False
    ) -> Nearest:
        """Decide whether the draws in the mask can all be right.

        ``hint`` lists those likely to decide it.
        """
        self.separability_tests += 1
        self.clock.spend()
        index = wanted.nonzero()[0]
        if not len(index):
            return Nearest(True, self.theta, index, np.empty(0))
        if len(index) <= 3 * BATCH:
            working = index
        else:
            working = hint[wanted[hint]]
            if not len(working):
                working = index[(self.points[index] @ self.theta).argsort()[: 2 * BATCH]]
        few = 3 * len(index) < len(wanted)
        points = self.points[index] if few else self.points

        def scores(theta: Array) -> Array:
            if not few:
                return np.where(wanted, points @ theta, np.inf)
            values = np.full(len(wanted), np.inf)
            values[index] = points @ theta
            return values

        return widest_margin(
            self.points.__getitem__,
            scores,
            working,
            self.margin,
            batch=BATCH,
            any_separator=not widest,
            clock=self.clock,
            careful=careful,
        )

    def in_conflict(self, nearest: Nearest) -> bool:
        """Return whether the answer proves a conflict, and was not merely cut short."""
        points = self.points[nearest.support]
        return not nearest.separable and proves_conflict(points, nearest.weights, self.margin)

    def conflicting_pairs(self, suspects: Array) -> list[tuple[int, int]]:
        """Return pairs of opposite clouds, at least one a suspect, that cannot both be right."""
        centres = np.add.reduceat(self.points, self.starts) / self.sizes[:, None]
        first, second = self.parts
        # The direction between two centres clears most pairs without a fit.
        projections = self.points @ centres.T
        in_own_cloud = projections[np.arange(len(self.points)), self.cloud_of]
        least = np.minimum.reduceat(projections + in_own_cloud[:, None], self.starts)
        squares = np.einsum("ij,ij->i", centres, centres)
        length = squares[first, None] + squares[second] + 2 * centres[first] @ centres[second].T
        clearance = np.minimum(least[first, second], least[second, first].T)
        unclear = clearance < self.margin * np.sqrt(np.maximum(length, 0)) + 1e-300
        pairs = []
        for i, j in np.argwhere(unclear & (suspects[first, None] | suspects[second])):
            if self.clock.expired:
                break
            pair = (i, j + self.clouds[0])
            rows = [self.points[self.starts[c] : self.starts[c] + self.sizes[c]] for c in pair]
            points = np.concatenate(rows)
            if proves_conflict(points, nearest_point(points)[1], self.margin):
                pairs.append(pair)
        return pairs
