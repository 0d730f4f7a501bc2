"""From two samples and the user's settings to a fitted detector."""

import warnings
from contextlib import closing

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import check_random_state

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Problem, Solution, VacuousWarning
from ..features.feature_map import FeatureMap, fit_feature_map
from ..solvers.base import unit
from ..solvers.solve import conclude, load_solver, solve, start_clock
from .model import Model, Stream
from .settings import GivenSettings, Parameters, checked_settings
from .splits import by_class
from .tuning import choose, widest_useful_margin
from .units import column_units

# Times that a margin of our own choosing is cut to a third, if it makes the problem vacuous.
MARGIN_RETREATS = 3


def train(parameters: Parameters, rows: Array, labels: Array, groups: Array | None = None) -> Model:
    """Fit on finite ``rows`` with ``labels`` 0 for H1 and 1 for H2."""
    return train_with(checked_settings(parameters, rows), parameters, rows, labels, groups)


def train_with(
    given: GivenSettings, parameters: Parameters, rows: Array, labels: Array, groups: Array | None
) -> Model:
    seed = int(check_random_state(parameters["random_state"]).randint(2**31))
    random = np.random.default_rng([seed, Stream.FIT])
    method, draws, time_limit = given.method, given.draws, given.time_limit
    own_units = given.epsilon is None and given.image_shape is None
    units = column_units(rows) if own_units else np.ones(rows.shape[1])
    rows = rows / units
    setting, share, threshold = choose(given, rows, labels, groups, random)
    samples, epsilon = by_class(rows, labels), setting.epsilon
    feature_map = fit_feature_map(
        setting.features, samples, epsilon, random, given.size, setting.scale, given.image_shape
    )
    first, second = (feature_map.clouds(samples[k], epsilon[k], draws, random) for k in range(2))
    radius = given.radius_for(epsilon, labels)
    margin = given.margin or share * widest_useful_margin((first, second))
    # A margin of our own choosing must not be what makes the problem vacuous.
    for retreats in reversed(range(1 if given.margin else 1 + MARGIN_RETREATS)):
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
    if given.epsilon is None:
        theta = unit(theta)
        theta[-1] -= threshold
    if solution.status == "time_limit":
        warnings.warn(
            f"{method} stopped at its time limit with the optimum between "
            f"{solution.lower_bound:.4f} and {solution.value:.4f}; "
            'raise time_limit or use method="cvar"',
            ConvergenceWarning,
            stacklevel=3,
        )
    detector = Detector(feature_map, theta, units, samples, epsilon, radius)
    return Model(parameters, seed, detector, solution, setting.features, setting.scale, margin)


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
