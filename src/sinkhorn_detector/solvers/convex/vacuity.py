"""Deciding whether the cvar optimum is 1, in a few passes over the draws.

A value below 1 needs a theta whose mean signed score is above the margin under every adversary, for
both hypotheses. So the optimum is 1 exactly when the hull of all adversaries' mean signed features
comes within the margin of the origin. Wolfe's method finds the nearest point of that hull, asking
at each step for the adversaries that are worst for the present direction.
"""

import numpy as np

from ...core.problem import SIGNS, Problem, flat, kl_budgets, signed_scores
from ...core.risk import worst_case_mean
from ..base import Clock, mean_difference
from ..hull import nearest_point, proves_conflict

MAX_STEPS = 100
# The adversary's weights spend their budget to five digits, so a little is held back.
BUDGET_SHARE = 1 - 1e-4


def every_detector_is_worst(problem: Problem, clock: Clock) -> bool:
    """Return whether the optimum is proven to be 1."""
    theta = mean_difference(problem)
    means = []
    for _ in range(MAX_STEPS):
        for k, scores in enumerate(signed_scores(problem, theta)):
            weights = worst_case_mean(-scores, BUDGET_SHARE * kl_budgets(problem)[k]).weights
            means.append(SIGNS[k] * (weights.ravel() @ flat(problem.features[k])) / len(weights))
        if min(means[-2] @ theta, means[-1] @ theta) > problem.margin or clock.expired:
            return False
        point, weights = nearest_point(np.array(means))
        if proves_conflict(np.array(means), weights, problem.margin):
            return True
        theta = point / np.linalg.norm(point)
    return False
