"""From two samples and the user's settings to a fitted rule."""

import warnings
from contextlib import closing
from typing import NamedTuple

import numpy as np

from .features.feature_map import FeatureMap, fit_feature_map
from .problem import Array, Problem, Solution
from .rule import Rule
from .solvers.base import unit
from .solving import VacuousWarning, conclude, load_solver, solve, start_clock
from .splits import by_class
from .tuning import Request, Setting, choose, widest_useful_margin
from .units import column_units

# cvar-sgd draws afresh at each step, at most this many around each sample of its batch.
MAX_BATCH_DRAWS = 32
MARGIN_RETREATS = 3


class Trained(NamedTuple):
    rule: Rule
    solution: Solution
    setting: Setting
    margin: float


def held_draws(method: str, draws: int) -> int:
    return min(draws, MAX_BATCH_DRAWS) if method == "cvar-sgd" else draws


def train(
    request: Request,
    rows: Array,
    labels: Array,
    groups: Array | None,
    *,
    method: str,
    draws: int,
    time_limit: float | None,
    random: np.random.Generator,
) -> Trained:
    own_units = request.epsilon is None and request.image_shape is None
    units = column_units(rows) if own_units else np.ones(rows.shape[1])
    rows = rows / units
    setting, share, threshold = choose(request, rows, labels, groups, random)
    samples, epsilon = by_class(rows, labels), setting.epsilon
    feature_map = fit_feature_map(
        setting.features, samples, epsilon, random, request.size, setting.scale, request.image_shape
    )
    draws = held_draws(method, draws)
    first, second = (feature_map.clouds(samples[k], epsilon[k], draws, random) for k in range(2))
    radius = request.radius_for(epsilon, labels)
    margin = request.margin or share * widest_useful_margin((first, second))
    # A margin of our own choosing must not be what makes the problem vacuous.
    for retreats in reversed(range(1 if request.margin else 1 + MARGIN_RETREATS)):
        problem = Problem((first, second), epsilon, radius, margin)
        with warnings.catch_warnings():
            if retreats:
                warnings.simplefilter("ignore", VacuousWarning)
            if method == "cvar-sgd":
                solution = _descend(problem, feature_map, samples, time_limit, random)
            else:
                solution = solve(problem, method, time_limit)
        if solution.lower_bound < 1 - 1e-4 or method == "hinge" or not retreats:
            break
        margin, threshold = margin / 3, 0.0
    theta = solution.theta
    if request.epsilon is None:
        theta = unit(theta)
        theta[-1] -= threshold
    return Trained(
        Rule(feature_map, theta, units, samples, epsilon, radius), solution, setting, margin
    )


def _descend(
    problem: Problem,
    feature_map: FeatureMap,
    samples: tuple[Array, Array],
    time_limit: float | None,
    random: np.random.Generator,
) -> Solution:
    def fresh(k: int, chosen: Array) -> Array:
        draws = problem.features[k].shape[1]
        return feature_map.clouds(samples[k][chosen], problem.epsilon[k], draws, random)

    with closing(start_clock("cvar-sgd", time_limit)) as clock:
        outcome = load_solver("cvar-sgd").run(problem, clock, fresh)
        return conclude(problem, "cvar-sgd", outcome, clock)
