"""Choosing the settings that the user left open, from the training data alone.

With a few dozen rows, error counts are too coarse and noisy to rank settings. So candidates are
ranked by a smoothed held-out error, and one far from the usual best must win by a margin.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..core.problem import Problem, flat, with_free_points_split
from ..features import IMAGE_FEATURE_MAPS, map_name
from ..features.feature_map import fit_feature_map, implementation
from ..solvers.base import Clock, unit
from ..solvers.convex.interior_point import iterates
from ..solvers.hull import separator
from .balancing import balance
from .folds import splits
from .settings import GivenSettings
from .splits import by_class, capped

# Margins as shares of the one at which every detector has worst-case error 1.
MARGIN_SHARES = (0.4, 0.15, 0.7)
IMAGE_MARGIN_SHARES = (0.4, 0.15, 0.55)
# A given radius may be large, and the exact methods slow down at wide margins.
NARROW_MARGIN_SHARES = (0.15, 0.03)
AUTO_FEATURES = (
    ("gaussian-unit", 1.2),
    ("gaussian-unit", 0.6),
    ("gaussian-unit", 3.0),
    ("gaussian", 1.5),
    ("gaussian", 0.8),
    ("gaussian", 2.5),
)
AUTO_IMAGE_FEATURES = "ntk-steady"
# The clouds' variance as a share of a column's. In few dimensions all of it points at the boundary.
NOISE_SHARE, FULL_NOISE_DIMENSION = 0.15, 20
# Convolutional features see far less noise as texture.
IMAGE_NOISE_SHARE = 0.002
# Ranking settings needs less precision than the final fit, so it gets fewer draws and rows.
TUNING_DRAWS, ENOUGH_HELD_ROWS = 4, 200
MAX_FITTED_ROWS, MAX_HELD_ROWS = 600, 2000
# Standard errors by which a candidate must beat the usual one, for each step away from it.
STANDARD_ERRORS_TO_SWITCH = 0.2


class Setting(NamedTuple):
    features: str
    scale: float | None
    epsilon: tuple[float, float]


class Choice(NamedTuple):
    setting: Setting
    margin_share: float
    # The held-out score at which both error rates are equal.
    threshold: float


def widest_useful_margin(clouds: tuple[Array, Array]) -> float:
    """Half the distance between the mean features: no wider margin has a value below 1."""
    first, second = (flat(features).mean(axis=0) for features in clouds)
    return max(float(np.linalg.norm(first - second)) / 2, 1e-6)


def choose(
    given: GivenSettings,
    rows: Array,
    labels: Array,
    groups: Array | None,
    random: np.random.Generator,
) -> Choice:
    settings = _settings(given, rows)
    shares = _margin_shares(given)
    folds = list(_splits(labels, groups, random))
    if not folds or (len(settings) * len(shares) == 1 and given.epsilon is not None):
        return Choice(next(iter(settings)), shares[0], 0.0)
    held_labels = np.concatenate([labels[held] for _, held in folds])
    count = np.bincount(labels[np.unique(np.concatenate([held for _, held in folds]))]).min()
    seeds = random.integers(2**63, size=len(folds))
    best, choice = np.inf, Choice(next(iter(settings)), min(shares), 0.0)
    for setting, steps_from_usual in settings.items():
        # The same draws for every setting make their errors comparable.
        parts = [
            _held_out_scores(given, setting, shares, rows, labels, split, seed)
            for split, seed in zip(folds, seeds, strict=True)
        ]
        for share, scores in zip(shares, np.concatenate(parts, axis=1), strict=True):
            if np.isnan(scores).any():
                continue
            error, threshold = balance(*by_class(-scores, held_labels), count)
            steps = steps_from_usual + abs(np.log(share / shares[0]))
            cost = error + STANDARD_ERRORS_TO_SWITCH * steps * np.sqrt(
                error * (1 - error) / count + 1e-6
            )
            if cost < best:
                best, choice = cost, Choice(setting, share, -threshold)
    return choice


def _margin_shares(given: GivenSettings) -> tuple[float, ...]:
    if given.margin is not None:
        return MARGIN_SHARES[:1]
    if given.exact:
        return NARROW_MARGIN_SHARES
    if given.radius is not None:
        return (*NARROW_MARGIN_SHARES, MARGIN_SHARES[0])
    return MARGIN_SHARES if given.image_shape is None else IMAGE_MARGIN_SHARES


def _settings(given: GivenSettings, rows: Array) -> dict[Setting, float]:
    """The candidates, the usual one first, each with its distance from that one."""
    images = given.image_shape is not None
    maps: list[tuple[str, float | None]]
    if given.features is not None:
        usual = implementation(map_name(given.features, images)).DEFAULT_SCALE
        maps = [(given.features, usual and (given.scale or usual * f)) for f in (1, 0.5, 2)]
    elif images:
        maps = [(AUTO_IMAGE_FEATURES, None)]
    else:
        maps = [(kind, given.scale or scale) for kind, scale in AUTO_FEATURES]
    usual_kind, usual_scale = maps[0]
    variances = rows.var(axis=0)
    dimension = max(int((variances > 0).sum()), 1)
    share = NOISE_SHARE * min(dimension / FULL_NOISE_DIMENSION, 1)
    if images and usual_kind in IMAGE_FEATURE_MAPS:
        share = IMAGE_NOISE_SHARE
    variance = share * (float(variances.sum()) / dimension or 1.0)
    variance *= 1 if given.with_clouds else 1e-12
    return {
        Setting(kind, scale, given.epsilon or (variance, variance)): (kind != usual_kind)
        + abs(np.log((scale or 1) / (usual_scale or 1)))
        for kind, scale in maps
    }


def _splits(
    labels: Array, groups: Array | None, random: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Five folds: repeated for tiny samples, and fewer of them for large ones."""
    smaller = int(np.bincount(labels).min())
    # A fold fitted on a single row of a class says nothing about settings.
    if smaller < 3:
        return
    for _ in range(2 if len(labels) <= 30 else 1):
        for fitted, held in splits(labels, random, groups, ENOUGH_HELD_ROWS):
            yield (
                capped(fitted, labels, MAX_FITTED_ROWS, random),
                capped(held, labels, MAX_HELD_ROWS, random),
            )


def _held_out_scores(
    given: GivenSettings,
    setting: Setting,
    shares: tuple[float, ...],
    rows: Array,
    labels: Array,
    split: tuple[Array, Array],
    seed: int,
) -> Array:
    """T on the held-out rows for each margin; NaN where the problem is vacuous."""
    fitted, held = split
    random = np.random.default_rng(seed)
    samples = by_class(rows[fitted], labels[fitted])
    feature_map = fit_feature_map(
        setting.features,
        samples,
        setting.epsilon,
        random,
        given.size,
        setting.scale,
        given.image_shape,
    )
    draws = TUNING_DRAWS if len(fitted) <= 200 else 2
    first, second = (
        feature_map.clouds(sample, epsilon, draws, random)
        for sample, epsilon in zip(samples, setting.epsilon, strict=True)
    )
    radius = given.radius_for(setting.epsilon, labels)
    widest = widest_useful_margin((first, second))
    margins = [given.margin or share * widest for share in shares]
    problems = [Problem((first, second), setting.epsilon, radius, margin) for margin in margins]
    # One separator serves every margin that it clears.
    separating = separator(min(problems, key=lambda problem: problem.margin), Clock())
    clearance = -np.inf
    if separating is not None:
        clearance = min((first @ separating).min(), (second @ -separating).min())
    thetas = [separating if p.margin <= clearance else _rough_theta(p) for p in problems]
    return np.array(thetas) @ feature_map.transform(rows[held]).T


def _rough_theta(problem: Problem) -> Array:
    """The CVaR detector to about two digits, which is enough to rank settings."""
    for point in iterates(with_free_points_split(problem)):
        if point.gap < 0.02:
            if point.level < 0.995:
                return unit(point.w)
            if point.gap < 0.004:
                break
    return np.full(problem.features[0].shape[2], np.nan)
