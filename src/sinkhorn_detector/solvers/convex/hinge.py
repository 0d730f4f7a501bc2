"""The solver of the relaxation in the paper's Remark 2, a hinge loss whose slope is fixed.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k W_k((1 + margin - u)+)  over  |theta| <= 1.
"""

import numpy as np

from ...core.problem import Problem, dimension, with_free_points_split
from ...core.risk import hinge_objective
from ..base import TOLERANCE, Clock, Outcome
from .duality import hinge_bound
from .interior_point import iterates


def run(problem: Problem, clock: Clock) -> Outcome:
    problem = with_free_points_split(problem)
    theta = np.zeros(dimension(problem))
    lower = 0.0
    upper = np.inf
    for point in iterates(problem, hinge=True):
        clock.report(lower, point.level)
        if point.gap < TOLERANCE["hinge"] or clock.expired:
            lower = max(lower, hinge_bound(problem, point.counted, point.weights))
            value = hinge_objective(problem, point.w)
            if value < upper:
                theta = point.w
                upper = value
        if upper - lower < TOLERANCE["hinge"] / 4 or clock.expired:
            break
    return Outcome(theta, lower)
