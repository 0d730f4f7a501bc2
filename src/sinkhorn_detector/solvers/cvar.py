"""The structured CVaR solver: a separability test, then Newton's method in about D variables."""

import numpy as np

from ..problem import Array, Problem, kl_budgets, point_count, signed_scores, with_free_points_split
from ..risk import worst_case_mean
from . import smooth_newton
from .base import TOLERANCE, Clock, Outcome, unit
from .duality import cvar_bound
from .hull import separator
from .interior_point import Iterate, iterates

GOAL = 0.9 * TOLERANCE["cvar"]
# Past this many draws the objective is nearly smooth, and smoothing needs fewer passes.
MANY_POINTS = 8000
SAMPLE_POINTS = 2000


def run(problem: Problem, clock: Clock) -> Outcome:
    widest = separator(problem, clock)
    if widest is not None:
        return Outcome(widest, 0.0)
    problem = with_free_points_split(problem)
    if point_count(problem) > MANY_POINTS:
        theta, lower, upper = smooth_newton.refine(problem, *_rough_start(problem), GOAL, clock)
        if upper - lower > GOAL and not clock.expired:
            retry, retry_lower, retry_upper = _follow_path(problem, clock)
            theta, lower = retry if retry_upper < upper else theta, max(lower, retry_lower)
        return Outcome(theta, lower)
    theta, lower, upper = _follow_path(problem, clock)
    # A hypothesis that does not bind has vanishing multipliers, which spoil the bound. The other
    # one alone is a relaxation with the same optimum.
    for k in range(2):
        if upper - lower > GOAL and not clock.expired:
            clouds = problem.features[k]
            alone = Problem((clouds, -clouds), problem.epsilon[k], problem.radius[k], problem.margin)
            lower = max(lower, _follow_path(alone, clock)[1])
    return Outcome(theta, lower)


def _follow_path(problem: Problem, clock: Clock) -> tuple[Array, float, float]:
    first, second = (clouds.mean(axis=(0, 1)) for clouds in problem.features)
    theta, lower, upper = first - second, 0.0, 1.0
    for point in iterates(problem):
        clock.report(lower, min(point.level, 1))
        if point.gap < 2 * GOAL or clock.expired:
            lower = max(lower, cvar_bound(problem, point.counted, point.weights))
            value = _value(problem, point)
            if value < upper or upper == 1:
                theta, upper = point.w, min(value, 1.0)
        if upper - lower < GOAL or clock.expired:
            break
    return unit(theta), lower, upper


def _value(problem: Problem, point: Iterate) -> float:
    """The objective at the iterate's own t_k, which bounds that of its theta from above."""
    offset = problem.margin * np.linalg.norm(point.w)
    return max(
        worst_case_mean(np.maximum(t + offset - scores, 0), budget).value / t
        for t, scores, budget in zip(
            point.split, signed_scores(problem, point.w), kl_budgets(problem), strict=True
        )
    )


def _rough_start(problem: Problem) -> tuple[Array, Array]:
    """w and t part of the way along the path for a few draws from evenly spaced clouds."""
    sample = []
    for clouds in problem.features:
        n, m, _ = clouds.shape
        draws = min(m, max(SAMPLE_POINTS // (2 * n), 4))
        sample.append(clouds[:: max(2 * n * draws // SAMPLE_POINTS, 1), :draws])
    first, second = (clouds.mean(axis=(0, 1)) for clouds in sample)
    w, split = unit(first - second), np.ones(2)
    for point in iterates(Problem(sample, problem.epsilon, problem.radius, problem.margin)):
        w, split = point.w, point.split
        if point.gap < 0.2:
            break
    return w, split
