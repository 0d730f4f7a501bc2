"""The solver of the relaxation in the paper's Remark 2, a hinge loss whose slope is fixed.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k W_k((1 + margin - u)+)  over  |theta| <= 1.

On the unit ball that loss is nearly linear, so a few tangent planes usually prove the optimum.
Where they do not, the interior-point method takes over.
"""

import numpy as np
from scipy.optimize import nnls

from ...arrays import Array
from ...core.problem import Problem, dimension, kl_budgets, signed_scores, with_free_points_split
from ...core.risk import hinge_objective, worst_case_mean
from ..base import TOLERANCE, Clock, Outcome, mean_difference
from .duality import hinge_bound, hinge_plane
from .interior_point import iterates

GOAL = TOLERANCE["hinge"] / 4
# By then, the planes have taken about as long as the interior-point method takes on few draws.
MOST_STEPS = 40
# Far more than the three or four that it takes to find the lowest point of the planes.
MOST_LEVELS = 30


def run(problem: Problem, clock: Clock) -> Outcome:
    problem = with_free_points_split(problem)
    found, upper = _cut_planes(problem, clock)
    if upper - found.lower_bound < GOAL or clock.expired:
        return found
    return follow_path(problem, clock, found, upper)


def _cut_planes(problem: Problem, clock: Clock) -> tuple[Outcome, float]:
    """Return the best theta of Kelley's method with its lower bound, and its value."""
    best, lower, upper = np.zeros(dimension(problem)), 0.0, 1 + problem.margin
    theta = mean_difference(problem)
    heights, slopes = [], []
    for _ in range(MOST_STEPS):
        value = 0.0
        for k, scores in enumerate(signed_scores(problem, theta)):
            loss = np.maximum(1 + problem.margin - scores, 0)
            worst = worst_case_mean(loss, kl_budgets(problem)[k])
            value = max(value, worst.value)
            height, slope = hinge_plane(problem, k, worst.weights * (loss > 0), worst.weights)
            heights.append(height)
            slopes.append(slope)
        if value < upper:
            best, upper = theta, value
        if clock.expired:
            break
        theta, lower = _lowest_point(np.array(heights), np.array(slopes), lower)
        clock.report(lower, upper)
        if upper - lower < GOAL:
            break
    return Outcome(best, lower), upper


def _lowest_point(heights: Array, slopes: Array, level: float) -> tuple[Array, float]:
    """Return where the highest of the planes is lowest on the unit ball, and a bound on that.

    One non-negative least squares fit gives the shortest theta at which no plane is above the
    level. If that theta is too long, the fit's weights mix the planes into one that proves a
    higher level.
    """
    target = np.eye(1, slopes.shape[1] + 1, slopes.shape[1])[0]
    theta = np.zeros(slopes.shape[1])
    for _ in range(MOST_LEVELS):
        # Aiming a little higher leaves room where the lowest point is inside the ball.
        excess = heights - level - GOAL / 100
        try:
            weights = nnls(np.vstack([slopes.T, excess]), target)[0]
        except RuntimeError:
            break
        direction = weights @ slopes
        length, scale = np.linalg.norm(direction), 1 - weights @ excess
        theta = direction / max(scale, length, 1e-300)
        if length < scale:
            break
        level = max(level, float((weights @ heights - length) / weights.sum()))
    return theta, level


def follow_path(problem: Problem, clock: Clock, start: Outcome, upper: float) -> Outcome:
    """Improve on a start of the value ``upper`` by the interior-point method."""
    theta, lower = start.theta, start.lower_bound
    for point in iterates(problem, hinge=True):
        clock.report(lower, min(point.level, upper))
        if point.gap < TOLERANCE["hinge"] or clock.expired:
            lower = max(lower, hinge_bound(problem, point.counted, point.weights))
            value = hinge_objective(problem, point.w)
            if value < upper:
                theta = point.w
                upper = value
        if upper - lower < GOAL or clock.expired:
            break
    return Outcome(theta, lower)
