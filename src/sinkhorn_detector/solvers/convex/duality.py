"""Lower bounds for the convex relaxations, checked from an adversary's weights.

An adversary is, for each hypothesis, weights ``p`` within the KL budget and the part ``q <= p``
that it counts as loss. For every theta, W_k((b - u)+) >= sum q (b - u). Nothing here trusts the
solver that proposed the weights: they are first repaired to be feasible.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...core.problem import SIGNS, Problem, flat, kl_budgets


def cvar_bound(problem: Problem, counted: Sequence[Array], weights: Sequence[Array]) -> float:
    """Return a lower bound on the CVaR optimum.

    If the mean signed feature under ``q`` is shorter than the margin, then no theta gives both
    hypotheses a value below the mass of their ``q``.
    """
    counted, multipliers = _repair(problem, counted, weights)
    masses = [float(q.sum()) for q in counted]
    if not _mean_feature_norm(problem, counted) <= problem.margin * sum(masses):
        return 0.0
    levels = [mass / scale for mass, scale in zip(masses, multipliers, strict=True) if mass > 0]
    return min(levels, default=0.0)


def hinge_bound(problem: Problem, counted: Sequence[Array], weights: Sequence[Array]) -> float:
    counted, multipliers = _repair(problem, counted, weights)
    mass = sum(float(q.sum()) for q in counted)
    return ((1 + problem.margin) * mass - _mean_feature_norm(problem, counted)) / sum(multipliers)


def hinge_plane(problem: Problem, k: int, counted: Array, weights: Array) -> tuple[float, Array]:
    """Return b and g such that the hinge objective is at least b - <g, theta> everywhere."""
    counted = counted / _multiplier(counted, weights, kl_budgets(problem)[k])
    slope = SIGNS[k] * (counted.ravel() @ flat(problem.features[k]))
    return (1 + problem.margin) * float(counted.sum()), slope


def _mean_feature_norm(problem: Problem, counted: Sequence[Array]) -> float:
    first, second = (
        q.ravel() @ flat(clouds) for q, clouds in zip(counted, problem.features, strict=True)
    )
    return float(np.linalg.norm(first - second))


def _repair(
    problem: Problem, counted: Sequence[Array], weights: Sequence[Array]
) -> tuple[list[Array], list[float]]:
    """Return ``q`` and factors C_k such that ``q / C_k`` lies under weights within the budget."""
    repaired = [np.maximum(q, 0) for q in counted]
    return repaired, list(map(_multiplier, repaired, weights, kl_budgets(problem)))


def _multiplier(q: Array, p: Array, budget: float) -> float:
    n, m = q.shape
    p = np.maximum(p, q) + 1e-300
    if budget == 0:
        return n * m * float(p.max())
    totals = p @ np.ones(m)
    largest = float(totals.max())
    if budget >= np.log(m):
        return n * largest
    relative = (p * m + (largest - totals)[:, None]) / largest
    divergence = float(np.vdot(relative, np.log(relative))) / (n * m)
    if divergence <= budget:
        return n * largest
    # KL is convex, so a mixture with the uniform weights is within the budget.
    share = budget / divergence
    return n * largest * float((relative / (share * relative + 1 - share)).max())
