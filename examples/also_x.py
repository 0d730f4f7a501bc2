"""A solver and a generator of your own, for the study in also_x.yaml.

The solver is the one that the paper's conclusion proposes. It bisects on the level of the
worst-case error. At each level it searches with the CVaR relaxation, but asks the 0-1 risk whether
that level was met. It proves no lower bound.
"""

from collections.abc import Callable

import cvxpy as cp
import numpy as np

import sinkhorn_detector
from sinkhorn_detector import Problem, worst_case_risk


def solve(problem: Problem, precision: float = 0.02) -> np.ndarray:
    """Return a detector whose worst-case 0-1 risk is no higher than that of the solver cvar."""
    best = sinkhorn_detector.solve(problem, "cvar").theta
    least_risk = max(worst_case_risk(problem, best))
    search = relaxation(problem)
    low, high = 0.0, least_risk
    while high - low > precision:
        level = (low + high) / 2
        theta = search(level)
        risk = max(worst_case_risk(problem, theta))
        if risk < least_risk:
            best, least_risk = theta, risk
        if risk > level:
            low = level
        high = least_risk
    return best


def relaxation(problem: Problem) -> Callable[[float], np.ndarray]:
    """Return the search at a level s. It minimises the larger of W_k((margin + t_k - u)+) - s t_k.

    That is at most 0 where the CVaR constraints hold. Scores are in units of the margin here.
    """
    weights = cp.Variable(problem.features[0].shape[2])
    level = cp.Parameter(nonneg=True)
    excess = cp.Variable()
    constraints = [cp.norm(weights) <= 1 / problem.margin]
    for k, sign in enumerate((1, -1)):
        n, m, _ = problem.features[k].shape
        scores = cp.reshape(sign * problem.features[k].reshape(n * m, -1) @ weights, (n, m), "C")
        t = cp.Variable(nonneg=True)
        loss = cp.Variable((n, m), nonneg=True)
        worst_mean, cones = worst_case_mean(loss, problem.radius[k] / problem.epsilon[k])
        constraints += [loss >= 1 + t - scores, worst_mean - level * t <= excess, *cones]
    program = cp.Problem(cp.Minimize(excess), constraints)

    def search(at: float) -> np.ndarray:
        level.value = at
        try:
            program.solve(cp.CLARABEL)
        except cp.SolverError:
            program.solve(cp.SCS)
        # The longest vector in this direction has the fewest draws inside the margin.
        return weights.value / max(np.linalg.norm(weights.value), 1e-300)

    return search


def worst_case_mean(loss: cp.Variable, budget: float) -> tuple[cp.Expression, list[cp.Constraint]]:
    """Return W(loss), for an adversary who reweights each cloud within a mean KL divergence."""
    n, m = loss.shape
    if budget == 0:
        return cp.mean(loss), []
    if budget >= np.log(m):
        return cp.mean(cp.max(loss, axis=1)), []
    a, log_means, terms = cp.Variable(nonneg=True), cp.Variable((n, 1)), cp.Variable((n, m))
    cones = cp.ExpCone(loss - log_means @ np.ones((1, m)), a * np.ones((n, m)), terms)
    return a * budget + cp.mean(log_means), [cones, cp.mean(terms, axis=1) <= a]


def draw(labels: np.ndarray, random: np.random.Generator, gap: float = 1.0) -> np.ndarray:
    """Draw two normal classes in three columns, whose means lie ``gap`` apart in each."""
    return random.normal(gap * labels[:, None], 1, (len(labels), 3))
