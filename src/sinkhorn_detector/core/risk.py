"""Worst-case means over a Sinkhorn ball, and the three objectives built on them.

With r = radius / epsilon, the worst-case mean of a loss over clouds i and draws j is

    W = inf over a >= 0 of  a r + a mean_i log mean_j exp(loss_ij / a).

The code works with the tilt 1 / a.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from .problem import Problem, dimension, kl_budgets, signed_scores

# Below this budget the KL divergence drowns in rounding, and W is the mean to within 1e-7.
NEGLIGIBLE_BUDGET = 1e-14


class WorstCase(NamedTuple):
    value: float
    weights: Array
    tilt: float


def worst_case_mean(
    loss: Array, budget: float, guess: float = 0.0, max_tilt: float = np.inf
) -> WorstCase:
    """Return the worst-case mean of a loss of shape (n, m), with the adversary's weights.

    The weights sum to 1 in each cloud.
    """
    n, m = loss.shape
    if budget < NEGLIGIBLE_BUDGET or m == 1:
        return WorstCase(float(loss.mean()), np.full(loss.shape, 1 / m), 0.0)
    top = loss.max(axis=1)
    below = loss - top[:, None]
    ones = np.ones(m)
    if max_tilt == np.inf:
        at_top = (below == 0).astype(float)
        ties = at_top @ ones
        if np.log(m / ties).sum() <= n * budget:
            return WorstCase(float(top.mean()), at_top / ties[:, None], np.inf)

    def divergence(tilt: float) -> tuple[float, float, tuple[Array, Array, float]]:
        weights = np.exp(tilt * below)
        total = weights @ ones
        weighted = weights * below
        mean = (weighted @ ones) / total
        variance = ((weighted * below) @ ones) / total - mean * mean
        log_mean = float(np.log(total / m).sum()) / n
        kl = tilt * float(mean.sum()) / n - log_mean
        return kl, tilt * tilt * float(variance.sum()) / n, (weights, total, log_mean)

    if not 0 < guess < np.inf:
        guess = np.sqrt(2 * budget / max(float(np.vdot(below, below)) / (2 * n * m), 1e-200))
    # The value's error is the square of this; smoothing also needs accurate weights.
    precision = 1e-5 if max_tilt == np.inf else 1e-9
    tilt, (weights, total, log_mean) = _tilt_for_budget(
        divergence, budget, guess, max_tilt, precision
    )
    return WorstCase(float(top.mean()) + (budget + log_mean) / tilt, weights / total[:, None], tilt)


def worst_case_probability(log_probability: Array, budget: float) -> WorstCase:
    """Return the worst-case probability of an event, from its log probability in each cloud."""
    n = len(log_probability)
    if budget < NEGLIGIBLE_BUDGET:
        probability = np.exp(log_probability)
        return WorstCase(float(probability.mean()), probability, 0.0)
    possible = log_probability > -np.inf
    log_hit = log_probability[possible]
    if -log_hit.sum() <= n * budget:
        return WorstCase(len(log_hit) / n, possible.astype(float), np.inf)
    with np.errstate(divide="ignore"):
        log_miss = np.log(-np.expm1(log_hit))

    def divergence(tilt: float) -> tuple[float, float, tuple[Array, float]]:
        log_total = np.logaddexp(log_hit + tilt, log_miss)
        tilted = np.exp(log_hit + tilt - log_total)
        log_mean = float(log_total.sum()) / n
        slope = tilt * tilt * float(tilted @ (1 - tilted)) / n
        return tilt * float(tilted.sum()) / n - log_mean, slope, (tilted, log_mean)

    tilt, (tilted, log_mean) = _tilt_for_budget(divergence, budget, 1.0, np.inf, 1e-9)
    weights = np.zeros(n)
    weights[possible] = tilted
    return WorstCase(min((budget + log_mean) / tilt, len(log_hit) / n), weights, tilt)


def _tilt_for_budget(
    divergence: Callable, budget: float, guess: float, most: float, precision: float
) -> tuple[float, tuple]:
    """Return the tilt whose KL divergence is the budget.

    It takes Newton steps on the log scale, and keeps them within a bracket.
    """
    low = 0.0
    high = np.inf
    proposal = min(guess, most)
    for _ in range(200):
        tilt = proposal
        kl, slope, state = divergence(tilt)
        if kl > budget:
            high = tilt
        else:
            low = tilt
        if (
            abs(kl - budget) <= precision * budget + 1e-16
            or low >= most
            or high <= low * (1 + 1e-13)
        ):
            break
        step = np.log(budget / kl) * kl / slope if kl > 0 and slope > 1e-200 else np.inf
        step = np.copysign(min(abs(step), 3.0), budget - kl)
        proposal = min(tilt * float(np.exp(step)), most)
        if not low < proposal < high:
            proposal = float(np.sqrt(low * high))
    return tilt, state


def risk_of_counts(counts: Array, draws: int, budget: float) -> float:
    """Return the worst-case error when cloud i has ``counts[i]`` errors among its draws."""
    with np.errstate(divide="ignore"):
        return worst_case_probability(np.log(counts / draws), budget).value


def worst_case_risk(problem: Problem, theta: ArrayLike) -> tuple[float, float]:
    """Compute the worst-case errors of a detector on the problem's draws.

    A draw is an error unless its signed score is at least the margin. The draws that ``theta``
    was fitted on flatter it. For a guarantee, use ``SinkhornDetector.certify``.

    Parameters
    ----------
    problem : Problem
        The draws, the radii and the margin.
    theta : array of shape (D,)
        The weights of the features.

    Returns
    -------
    pair of floats
        The worst-case type I and type II errors.

    Examples
    --------
    >>> problem = Problem(([[[1.0], [-1.0]]], [[[-1.0], [-2.0]]]), epsilon=0.1, radius=0.0)
    >>> worst_case_risk(problem, [1.0])
    (0.5, 0.0)
    """
    vector = np.asarray(theta, dtype=float)
    if vector.shape != (dimension(problem),) or not np.isfinite(vector).all():
        raise ValueError(f"theta must be {dimension(problem)} finite numbers")
    first, second = (
        risk_of_counts((scores < problem.margin).sum(axis=1), scores.shape[1], budget)
        for scores, budget in zip(signed_scores(problem, vector), kl_budgets(problem), strict=True)
    )
    return first, second


def exact_objective(problem: Problem, theta: Array) -> float:
    return max(worst_case_risk(problem, theta))


def hinge_objective(problem: Problem, theta: Array) -> float:
    return max(
        worst_case_mean(np.maximum(1 + problem.margin - scores, 0), budget).value
        for scores, budget in zip(signed_scores(problem, theta), kl_budgets(problem), strict=True)
    )


def cvar_objective(problem: Problem, theta: Array, t: Array | None = None) -> float:
    """Return the CVaR objective.

    ``t`` is a guess at the best t_1 and t_2, which only saves time.
    """
    level = 0.0
    for k, scores in enumerate(signed_scores(problem, theta)):
        guess = None if t is None else 1 / t[k]
        shortfall = problem.margin - scores
        level = max(level, _cvar_level(shortfall, kl_budgets(problem)[k], guess, enough=level))
    return level


def _cvar_level(shortfall: Array, budget: float, steepness: float | None, enough: float) -> float:
    """Return the infimum over c > 0 of W((1 + c shortfall)+).

    That curve is convex, so intersecting its tangents finds the infimum.

    Stops early at a value below ``enough``.
    """
    if shortfall.max() <= 0:
        return risk_of_counts((shortfall == 0).sum(axis=1), shortfall.shape[1], budget)
    stride = 0.002
    guess = 0.0
    if steepness is None or not 0 < steepness < np.inf:
        stride = 1.0
        steepness = 1 / float(np.abs(shortfall).mean())
    left = right = None
    best = 1.0
    for _ in range(200):
        loss = np.maximum(1 + steepness * shortfall, 0)
        value, weights, tilt = worst_case_mean(loss, budget, guess / steepness)
        guess = tilt * steepness
        slope = float(np.vdot(weights, shortfall * (loss > 0))) / len(loss)
        best = min(best, value)
        # Once every draw has a loss the curve is a line through (0, 1).
        if best <= enough or (slope >= 0 and loss.min() > 0):
            break
        if slope < 0:
            left = (steepness, value, slope)
        else:
            right = (steepness, value, slope)
        if left is None or right is None:
            steepness *= (1 + stride) ** (1 if right is None else -1)
            stride = min(8 * stride, 4.0)
            continue
        (x0, y0, s0) = left
        (x1, y1, s1) = right
        steepness = (y1 - y0 + s0 * x0 - s1 * x1) / (s0 - s1)
        if best - (y0 + s0 * (steepness - x0)) < 1e-7 or not x0 < steepness < x1:
            break
    return best
