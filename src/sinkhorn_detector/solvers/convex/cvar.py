"""The structured solver of the CVaR relaxation.

Let u = <theta, z> be the signed score of a draw, and W_k the worst-case mean over the ball of
hypothesis k. The problem is

    minimise  max_k inf_{t > 0} W_k((1 + (margin - u) / t)+)  over  |theta| <= 1.

The solver first tests whether the draws can be separated. If they cannot, it takes Newton steps in
about D variables, by an interior-point method or, for many draws, on a smoothed objective.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...core.problem import Problem, kl_budgets, point_count, signed_scores, with_free_points_split
from ...core.risk import cvar_objective, worst_case_mean
from ..base import TOLERANCE, Clock, Outcome, mean_difference, unit
from ..hull import strict_separator, unless_separated_by
from . import smooth_newton
from .duality import cvar_bound
from .interior_point import Iterate, iterates
from .one_hypothesis import OneHypothesis
from .vacuity import every_detector_is_worst

# Gives a solution, and an upper bound on its value. It may use a start: w, and (t_1, t_2).
Start = tuple[Array, Array] | None
Minimiser = Callable[[Problem, Clock, Start], tuple[Outcome, float]]

# A little inside the tolerance, as the value is recomputed afterwards.
GOAL = 0.9 * TOLERANCE["cvar"]
# Past this many draws the objective is nearly smooth, and smoothing needs fewer passes.
MANY_POINTS = 8000
# Draws that give the smoothed method its starting point.
SAMPLE_POINTS = 2000
# Draws that give a detector which need not be optimal: hundreds for each of 100 features.
UNPROVEN_POINTS = 100_000


@unless_separated_by(strict_separator)
def run(problem: Problem, clock: Clock) -> Outcome:
    if point_count(problem) > MANY_POINTS:
        found, upper = _smooth(problem, clock)
        if upper - found.lower_bound <= TOLERANCE["cvar"] or clock.expired:
            return found
        retry, retry_upper = _with_relaxations(problem, clock, _follow_path)
        lower = max(found.lower_bound, retry.lower_bound)
        return (retry if retry_upper < upper else found)._replace(lower_bound=lower)
    return _with_relaxations(problem, clock, _follow_path)[0]


def without_proof(problem: Problem, clock: Clock) -> Array:
    """Return a good theta. On a large problem it is that of a subsample, and no gap is closed."""
    if point_count(problem) <= MANY_POINTS:
        return run(problem, clock).theta
    problem = with_free_points_split(_thinned(problem, UNPROVEN_POINTS))
    return _refine(problem, clock)[0].theta


def _smooth(problem: Problem, clock: Clock) -> tuple[Outcome, float]:
    """Solve the smoothed problem.

    Smoothing stalls where the optimum is 1, at w = 0; that case has a proof of its own.
    """
    if every_detector_is_worst(problem, clock):
        return Outcome(mean_difference(problem), 1.0), 1.0
    return _with_relaxations(problem, clock, _refine)


def _refine(problem: Problem, clock: Clock, start: Start = None) -> tuple[Outcome, float]:
    return smooth_newton.refine(problem, *(start or _rough_start(problem)), GOAL, clock)


def _with_relaxations(problem: Problem, clock: Clock, minimise: Minimiser) -> tuple[Outcome, float]:
    """Tighten the bound by solving for each hypothesis alone.

    A hypothesis that does not bind has vanishing multipliers, which spoil the joint bound.
    """
    found, upper = minimise(problem, clock, None)
    if upper - found.lower_bound <= TOLERANCE["cvar"]:
        return found, upper
    scores = signed_scores(problem, unit(found.theta))
    for k in np.argsort(
        [class_scores.mean() / (class_scores.std() + 1e-300) for class_scores in scores]
    ):
        if upper - found.lower_bound > TOLERANCE["cvar"] and not clock.expired:
            start = None if found.t is None else (unit(found.theta), found.t[[k, k]])
            relaxed = minimise(OneHypothesis(problem, k), clock, start)[0]
            lower = max(found.lower_bound, relaxed.lower_bound)
            if (value := cvar_objective(problem, unit(relaxed.theta))) < upper:
                found = relaxed._replace(t=None)
                upper = value
            found = found._replace(lower_bound=lower)
    return found, upper


def _follow_path(problem: Problem, clock: Clock, _: Start) -> tuple[Outcome, float]:
    """Return the interior-point solution, and an upper bound on its value."""
    best = None
    lower = 0.0
    upper = np.inf
    for point in iterates(problem):
        clock.report(lower, min(point.level, 1))
        if point.gap < 2 * GOAL or clock.expired:
            lower = max(lower, cvar_bound(problem, point.counted, point.weights))
            value = _value(problem, point)
            if value < upper:
                best = point
                upper = value
        if min(upper, 1) - lower < GOAL or clock.expired:
            break
    if best is None or not best.w.any():
        return Outcome(mean_difference(problem), lower), 1.0
    return Outcome(best.w, lower, t=best.split / np.linalg.norm(best.w)), min(upper, 1)


def _value(problem: Problem, point: Iterate) -> float:
    """Return the objective at the iterate's own t_k, which bounds that of its theta from above."""
    offset = problem.margin * np.linalg.norm(point.w)
    return max(
        worst_case_mean(np.maximum(t + offset - scores, 0), budget).value / t
        for t, scores, budget in zip(
            point.split, signed_scores(problem, point.w), kl_budgets(problem), strict=True
        )
    )


def _thinned(problem: Problem, points: int) -> Problem:
    """Return about this many draws at most, from evenly spaced clouds."""
    sample = []
    for clouds in problem.features:
        n, m, _ = clouds.shape
        draws = min(m, max(points // (2 * n), 4))
        sample.append(clouds[:: max(2 * n * draws // points, 1), :draws])
    return Problem(sample, problem.epsilon, problem.radius, problem.margin)


def _rough_start(problem: Problem) -> tuple[Array, Array]:
    """Return w and t part of the way along the path for a few of the draws."""
    small = _thinned(problem, SAMPLE_POINTS)
    w = mean_difference(small)
    split = np.ones(2)
    for point in iterates(small):
        w = point.w
        split = point.split
        if point.gap < 0.2:
            break
    return w, split
