"""Choosing the settings that the user left open, from the training data alone.

With a few dozen rows, error counts are too coarse and noisy to rank settings. So candidates are
ranked by a smoothed held-out error, and one far from the usual best must win by a margin.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..core.problem import Problem, flat, with_free_points_split
from ..features import IMAGE_FEATURE_MAPS
from ..features.feature_map import FeatureMap
from ..features.fisher import effective_rows
from ..solvers.base import Clock, unit
from ..solvers.convex.interior_point import iterates
from ..solvers.hull import separator
from . import candidates
from .balancing import Balance, balance
from .candidates import Setting
from .folds import splits
from .sample import Sample
from .settings import GivenSettings
from .splits import by_class, capped

# Ranking settings needs less precision than the final fit, so it gets fewer draws and rows.
TUNING_DRAWS, ENOUGH_HELD_ROWS = 4, 200
MAX_FITTED_ROWS, MAX_HELD_ROWS = 600, 2000
# Up to this many rows, the folds are drawn twice.
FEW_ROWS = 30
# Standard errors by which a candidate must beat the usual one, for each step away from it.
STANDARD_ERRORS_TO_SWITCH = 0.2
# A setting, and a margin as a share of the widest useful one.
Choice = tuple[Setting, float]


class _Fold(NamedTuple):
    """The features of one fold's clouds, and of its held rows; under drift, of their draws."""

    clouds: tuple[Array, Array]
    held: Array


def widest_useful_margin(clouds: tuple[Array, Array]) -> float:
    """Half the distance between the mean features: no wider margin has a value below 1."""
    first, second = (flat(features).mean(axis=0) for features in clouds)
    return max(float(np.linalg.norm(first - second)) / 2, 1e-6)


class Tuner:
    """Folds on which every candidate meets the same draws, which makes their errors comparable."""

    def __init__(self, given: GivenSettings, sample: Sample, random: np.random.Generator) -> None:
        self._given, self._sample, labels = given, sample, sample.labels
        # A fold fitted on a single row of a class says nothing about settings.
        repeats = 0 if min(sample.subjects()) < 3 else 2 if len(labels) <= FEW_ROWS else 1
        self._splits = [
            (capped(a, labels, MAX_FITTED_ROWS, random), capped(b, labels, MAX_HELD_ROWS, random))
            for _ in range(repeats)
            for a, b in splits(labels, random, sample.groups, ENOUGH_HELD_ROWS)
        ]
        self._seeds = random.integers(2**63, size=len(self._splits))
        self.held = sample.part(np.concatenate([np.empty(0, int), *(b for _, b in self._splits)]))
        self._folds: dict[Setting, list[_Fold]] = {}

    def choose(self) -> Choice:
        settings = candidates.settings(self._given, self._sample.rows)
        shares = candidates.margin_shares(
            self._given, int(effective_rows(*np.bincount(self._sample.labels)))
        )
        if not self._splits or len(settings) * len(shares) == 1:
            return next(iter(settings)), shares[0]
        costs: dict[Choice, float] = {}

        def cheapest(choices: Iterable[Choice]) -> Choice:
            """Of these and the earlier ones; only its folds are kept."""
            for setting, share in choices:
                if (setting, share) not in costs:
                    steps = settings[setting] + abs(np.log(share / shares[0]))
                    costs[setting, share] = self._cost(setting, share, steps)
                best = min(costs, key=costs.__getitem__)
                self._folds = {key: folds for key, folds in self._folds.items() if key == best[0]}
            return best

        # First the setting, at the first margin that is not vacuous, and then its margin.
        for share in shares:
            choice = cheapest((setting, share) for setting in settings)
            if costs[choice] < np.inf:
                return cheapest((choice[0], other) for other in shares)
        return next(iter(settings)), min(shares)

    def _cost(self, setting: Setting, share: float, steps_from_usual: float) -> float:
        if (found := self.balance(setting, self._given.margin, share)) is None:
            return np.inf
        variance = found.error * (1 - found.error) / min(self.held.subjects())
        return found.error + STANDARD_ERRORS_TO_SWITCH * steps_from_usual * (variance + 1e-6) ** 0.5

    def balance(self, setting: Setting, margin: float | None, share: float = 0) -> Balance | None:
        """None without folds, or if the problem is vacuous in one of them."""
        if (scores := self.scores(setting, margin, share)) is None:
            return None
        null, other = (own.ravel() for own in by_class(scores, self.held.labels))
        return balance(null, other, min(self.held.subjects()))

    def scores(self, setting: Setting, margin: float | None, share: float = 0) -> Array | None:
        """Of the rows ``held``, positive for H2; shape (n, draws)."""
        if setting not in self._folds:
            shared = self._shared_map(setting)
            self._folds[setting] = [
                self._fold(setting, i, shared) for i in range(len(self._splits))
            ]
        radius, parts = self._given.radius_for(setting.epsilon, self._sample.labels), []
        for clouds, held in self._folds[setting]:
            own_margin = margin or share * widest_useful_margin(clouds)
            if (
                theta := _rough_theta(Problem(clouds, setting.epsilon, radius, own_margin))
            ) is None:
                return None
            parts.append(-held @ theta)
        return np.concatenate(parts) if parts else None

    def _shared_map(self, setting: Setting) -> FeatureMap | None:
        """A convolutional map is most of a fit's time and is blind to the classes, so one serves
        every fold."""
        convolutional = self._given.image_shape and setting.features in IMAGE_FEATURE_MAPS
        if not convolutional or not self._splits:
            return None
        random = np.random.default_rng(self._seeds)
        return setting.feature_map(self._given, by_class(*self._sample[:2]), random)

    def _fold(self, setting: Setting, number: int, shared: FeatureMap | None) -> _Fold:
        fitted, held = map(self._sample.part, self._splits[number])
        random, samples = np.random.default_rng(self._seeds[number]), by_class(*fitted[:2])
        feature_map = shared or setting.feature_map(self._given, samples, random)
        draws = TUNING_DRAWS if len(fitted.rows) <= ENOUGH_HELD_ROWS else 2
        first, second = (
            feature_map.clouds(rows, epsilon, draws, random)
            for rows, epsilon in zip(samples, setting.epsilon, strict=True)
        )
        if self._given.drift is None:
            return _Fold((first, second), feature_map.transform(held.rows)[:, None])
        return _Fold((first, second), feature_map.clouds(held.rows, setting.epsilon[0], 8, random))


def _rough_theta(problem: Problem) -> Array | None:
    """The CVaR detector to about two digits, which is enough to rank settings."""
    if (widest := separator(problem, Clock())) is not None:
        return widest
    for point in iterates(with_free_points_split(problem)):
        if point.gap < 0.02:
            if point.level < 0.995:
                return unit(point.w)
            if point.gap < 0.004:
                break
    return None
