"""From a sample and the user's settings to a model whose two errors are balanced."""

import warnings
from contextlib import closing
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Problem, Solution, VacuousWarning
from ..features.columns import deviations
from ..features.feature_map import FeatureMap
from ..solvers.base import unit
from ..solvers.solve import conclude, load_solver, solve, start_clock
from .chance import warn_if_chance
from .left_out import discriminant_scores, gaussian_is_better, left_out_scores, left_out_threshold
from .model import Model, Stream, stream
from .refining import refine
from .sample import Sample, without_copies
from .settings import GivenSettings, Parameters, rounded, with_gaussian_features
from .splits import by_class
from .tuning import Tuner, widest_useful_margin
from .units import column_units

# A margin of our own choosing that makes the problem vacuous is cut by each of these in turn.
MARGIN_RETREATS = (0.7, 0.45, 1 / 3, 1 / 3)
# Up to this many rows, the check against chance redoes the columns' weights in each fold.
MAX_REWEIGHTED_ROWS = 200


def train(
    given: GivenSettings, parameters: Parameters, seed: int, raw: Sample, checked: bool = False
) -> Model:
    """If ``checked``, it warns when held-out scores that come cheaply are no better than chance."""
    sample = without_copies(raw) if given.standardise else raw
    units = _units(given, sample.rows)
    sample = sample._replace(rows=sample.rows / units)
    tuner = Tuner(given, sample, stream(seed, Stream.TUNING))
    setting, share = tuner.choose()
    random, samples = stream(seed, Stream.FIT), by_class(sample.rows, sample.labels)
    feature_map = setting.feature_map(given, samples, random)
    radius = given.radius_for(setting.epsilon, sample.labels)
    detector = Detector(feature_map, np.empty(0), units, samples, setting.epsilon, radius)
    solution, margin, share = _solve(given, detector, share, random)
    detector = replace(
        detector, theta=unit(solution.theta) if given.standardise else solution.theta
    )
    if given.standardise and setting.features == "table":
        scores, scored = left_out_scores(detector, sample, given.drift is not None, random)
        if given.table_on_trial and gaussian_is_better(scores, scored):
            return train(with_gaussian_features(given, parameters), parameters, seed, raw, checked)
        if checked and len(sample.rows) <= MAX_REWEIGHTED_ROWS:
            warn_if_chance(discriminant_scores(given, setting, sample, random), sample)
        elif checked:
            warn_if_chance(scores.mean(axis=1), scored)
        detector = detector.shifted(left_out_threshold(scores, scored))
    elif given.standardise and (found := tuner.balance(setting, margin)):
        detector = detector.shifted(found.threshold)
        if checked and (held_out := tuner.scores(setting, margin)) is not None:
            warn_if_chance(held_out.mean(axis=1), tuner.held)
    if given.refine:
        detector = refine(detector, stream(seed, Stream.REFINE))
    groups = np.concatenate(by_class(sample.groups, sample.labels))
    chosen = setting.features, setting.scale, margin
    settled = replace(given, **setting._asdict(), radius=radius, margin=None, margin_share=share)
    settled = replace(settled, table_on_trial=False)
    return Model(
        parameters, seed, detector, solution, *chosen, groups, given.drift, settled=settled
    )


def _units(given: GivenSettings, rows: Array) -> Array:
    if given.drift is not None and given.image_shape is not None:
        return given.stretch * np.full(rows.shape[1], np.sqrt(rows.var(axis=0).mean()) or 1.0)
    if not given.standardise or given.image_shape is not None:
        return np.ones(rows.shape[1])
    units = column_units(rows, may_share=given.features != "table")
    if given.drift is None:
        return units
    spreads = deviations(rows)
    return np.where(spreads > 0, spreads, units * 1e-6) * given.stretch


def _solve(
    given: GivenSettings, detector: Detector, share: float, random: np.random.Generator
) -> tuple[Solution, float, float]:
    """The solution of the sampled problem, its margin, and that as a share of the widest."""
    feature_map, samples, epsilon = detector.feature_map, detector.samples, detector.epsilon
    first, second = (
        feature_map.clouds(samples[k], epsilon[k], given.draws, random) for k in (0, 1)
    )
    widest = widest_useful_margin((first, second))
    margin = given.margin or rounded(share * widest)
    for retreat in (*(() if given.margin else MARGIN_RETREATS), None):
        problem = Problem((first, second), epsilon, detector.radius, margin)
        with warnings.catch_warnings():
            if retreat:
                warnings.simplefilter("ignore", VacuousWarning)
            if given.method == "cvar-sgd":
                solution = _descend(problem, feature_map, samples, given.time_limit, random)
            else:
                solution = solve(problem, given.method, given.time_limit)
        if solution.lower_bound < 1 - 1e-4 or given.method == "hinge" or not retreat:
            break
        margin = rounded(margin * retreat)
    return solution, margin, margin / widest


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
