"""Choosing among plans, from the training data alone.

With a few dozen rows, error counts are too coarse and noisy to rank plans. So they are ranked by a
smoothed held-out error, and one far from the usual best must win by a margin.
"""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.problem import Problem, flat, with_free_points_split
from ..samples.sample import Sample, by_class, capped
from ..solvers.base import Clock, unit
from ..solvers.convex.interior_point import iterates
from ..solvers.hull import separator
from .balancing import Balance, balance
from .folds import splits
from .plan import Plan

# Ranking plans needs less precision than the final fit, so it gets fewer draws and rows.
TUNING_DRAWS = 4
TESTED_DRAWS = 8
TUNING_ROWS = 200
MAX_FITTED_ROWS = 600
MAX_HELD_ROWS = 2000
# Up to this many rows, the folds are drawn twice.
FEW_ROWS = 30
# Standard errors by which a plan must beat the usual one, for each step away from it.
STANDARD_ERRORS_TO_SWITCH = 0.2


def widest_useful_margin(clouds: tuple[Array, Array]) -> float:
    """Return half the distance between the mean features: no wider margin has a value below 1."""
    first, second = (flat(features).mean(axis=0) for features in clouds)
    return max(float(np.linalg.norm(first - second)) / 2, 1e-6)


def _rough_theta(problem: Problem) -> Array | None:
    """Return the CVaR detector to about two digits, or None if the problem is vacuous."""
    if (widest := separator(problem, Clock())) is not None:
        return widest
    for point in iterates(with_free_points_split(problem)):
        if point.gap < 0.02:
            if point.level < 0.995:
                return unit(point.w)
            if point.gap < 0.004:
                break
    return None


class Tuner:
    """Folds on which every plan meets the same draws, which makes their errors comparable."""

    def __init__(self, sample: Sample, random: np.random.Generator) -> None:
        self._sample = sample
        labels = sample.labels
        # A fold fitted on a single row of a class says nothing about plans.
        self.repeats = 0 if min(sample.counts()) < 3 else 2 if len(labels) <= FEW_ROWS else 1
        self._splits = [
            (capped(a, labels, MAX_FITTED_ROWS, random), capped(b, labels, MAX_HELD_ROWS, random))
            for _ in range(self.repeats)
            for a, b in splits(labels, random, sample.clusters, TUNING_ROWS)
        ]
        self._seeds = random.integers(2**63, size=len(self._splits))
        self.held = sample.part(np.concatenate([np.empty(0, int), *(b for _, b in self._splits)]))
        # By map: the features of each fold's clouds, and of its held rows.
        self._folds: dict[Any, list[tuple[tuple[Array, Array], Array]]] = {}
        self._scores: dict[tuple[Plan, Any], Array | None] = {}

    def choose(self, candidates: list[list[Plan]]) -> Plan:
        """Choose the map, at the first margin that is not vacuous, and then choose its margin."""
        usual = candidates[0][0]
        if not self._splits or len(candidates) * len(candidates[0]) == 1:
            return usual
        costs: dict[Plan, float] = {}

        def cheapest(plans: Iterable[Plan]) -> Plan:
            """Return the best of these plans and the earlier ones, and keep only its folds."""
            for plan in plans:
                if plan not in costs:
                    costs[plan] = self._cost(plan, usual)
                best = min(costs, key=costs.__getitem__)
                self._folds = {k: x for k, x in self._folds.items() if k == _map_of(best)}
            return best

        for at_one_margin in zip(*candidates, strict=True):
            if costs[best := cheapest(at_one_margin)] < np.inf:
                return cheapest(next(margins for margins in candidates if best in margins))
        return min(candidates[0], key=lambda plan: plan.margin_share)

    def _cost(self, plan: Plan, usual: Plan) -> float:
        if (found := self.balance(plan)) is None:
            return np.inf
        ratios = (plan.scale or 1) / (usual.scale or 1), plan.margin_share / usual.margin_share
        steps = (plan.features != usual.features) + np.abs(np.log(ratios)).sum()
        variance = found.error * (1 - found.error) / min(self.held.counts())
        return found.error + STANDARD_ERRORS_TO_SWITCH * steps * (variance + 1e-6) ** 0.5

    def balance(self, plan: Plan) -> Balance | None:
        if (scores := self.scores(plan)) is None:
            return None
        null, other = (class_scores.ravel() for class_scores in by_class(scores, self.held.labels))
        return balance(null, other, min(self.held.counts()))

    def scores(
        self, plan: Plan, find_theta: Callable[[Problem], Array | None] = _rough_theta
    ) -> Array | None:
        """Return the scores of the rows ``held``, of shape (n, draws).

        The result is None without folds, or if one of them is vacuous.
        """
        if (plan, find_theta) not in self._scores:
            self._scores[plan, find_theta] = self._cross_validate(plan, find_theta)
        return self._scores[plan, find_theta]

    def _cross_validate(
        self, plan: Plan, find_theta: Callable[[Problem], Array | None]
    ) -> Array | None:
        if _map_of(plan) not in self._folds:
            self._folds[_map_of(plan)] = self._features(plan)
        parts = []
        for clouds, held in self._folds[_map_of(plan)]:
            margin = plan.margin or plan.margin_share * widest_useful_margin(clouds)
            if (theta := find_theta(Problem(clouds, plan.epsilon, plan.radius, margin))) is None:
                return None
            parts.append(-held @ theta)
        return np.concatenate(parts) if parts else None

    def _features(self, plan: Plan) -> list[tuple[tuple[Array, Array], Array]]:
        shared = None
        folds = []
        if plan.shares_map and self._splits:
            shared = plan.feature_map(self._sample, np.random.default_rng(self._seeds))
        for split, seed in zip(self._splits, self._seeds, strict=True):
            (fitted, held) = map(self._sample.part, split)
            random = np.random.default_rng(seed)
            feature_map = shared or plan.feature_map(fitted, random)
            draws = TUNING_DRAWS if len(fitted.rows) <= TUNING_ROWS else 2
            clouds = plan.clouds(feature_map, fitted, draws, random)
            folds.append((clouds, plan.as_tested(feature_map, held, TESTED_DRAWS, random)))
        return folds


def _map_of(plan: Plan) -> tuple[str, float | None]:
    return plan.features, plan.scale
