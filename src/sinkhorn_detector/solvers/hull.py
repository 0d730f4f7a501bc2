"""Widest margins. Signed points can all be right exactly when their convex hull is at least the
margin away from the origin, and the hull's nearest point is one non-negative least squares fit.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear, nnls

from ..arrays import Array
from ..core.problem import Problem, flat, signed_scores, with_free_points_split
from .base import Clock, Outcome, mean_difference

# Tidying a solution may run this many rounds past the deadline.
GRACE_ROUNDS = 10


class Nearest(NamedTuple):
    separable: bool
    theta: Array
    # When not separable, these rows alone are in conflict.
    support: Array
    weights: Array


def nearest_point(points: Array) -> tuple[Array, Array]:
    """The point of the rows' convex hull nearest the origin, and its weights."""
    system = np.empty((points.shape[1] + 1, len(points)))
    system[:-1] = points.T
    system[-1] = scale = max(float(np.abs(points[0]).max()), float(np.abs(points[-1]).max())) or 1
    target = np.zeros(len(system))
    target[-1] = scale
    try:
        weights = nnls(system, target, maxiter=30 * len(points))[0]
    except RuntimeError:
        weights = lsq_linear(system, target, bounds=(0, np.inf), method="bvls", tol=1e-14).x
    weights /= weights.sum()
    return weights @ points, weights


def widest_margin(
    rows: Callable[[Array], Array],
    scores: Callable[[Array], Array],
    working: Array,
    margin: float,
    *,
    batch: int,
    any_separator: bool = False,
    clock: Clock | None = None,
) -> Nearest:
    """Grow a working set by the worst-scoring rows until it decides the question for all rows.

    ``scores(theta)`` covers every row, with infinity for those that need not be right.
    """
    rounds, previous = 0, np.inf
    while True:
        point, weights = nearest_point(rows(working))
        distance = float(np.sqrt(point @ point))
        used = weights > 0
        support, weights = working[used], weights[used]
        if distance < margin:
            return Nearest(False, point, support, weights)
        theta = point / distance
        values = scores(theta)
        least = values.min()
        rounds += 1
        if (
            least >= (margin if any_separator else distance * (1 - 1e-9))
            or distance >= previous
            or (clock is not None and rounds > GRACE_ROUNDS and clock.expired)
        ):
            return Nearest(bool(least >= margin), theta, support, weights)
        previous = distance
        values[support] = np.inf
        worst = np.argpartition(values, batch)[:batch] if batch < len(values) else values.argsort()
        working = np.concatenate([support, worst[values[worst] < distance]])


def _widest_for(problem: Problem, wanted: Array | None, theta: Array, clock: Clock) -> Nearest:
    first, second = (flat(clouds) for clouds in problem.features)

    def rows(index: Array) -> Array:
        in_first = index < len(first)
        points = np.empty((len(index), first.shape[1]))
        points[in_first] = first[index[in_first]]
        points[~in_first] = -second[index[~in_first] - len(first)]
        return points

    def scores(direction: Array) -> Array:
        values = np.concatenate([first @ direction, second @ -direction])
        return values if wanted is None else np.where(wanted, values, np.inf)

    start = scores(theta)
    batch = min(max(40, len(start) // 100), 400)
    working = start.argsort()[:batch]
    working = working[np.isfinite(start[working])]
    return widest_margin(rows, scores, working, problem.margin, batch=batch, clock=clock)


def separator(problem: Problem, clock: Clock) -> Array | None:
    """The widest-margin detector that gets every draw right, if there is one."""
    nearest = _widest_for(problem, None, mean_difference(problem), clock)
    return nearest.theta if nearest.separable else None


def separable_first(
    run: Callable[[Problem, Clock], Outcome],
) -> Callable[[Problem, Clock], Outcome]:
    """A solver that calls ``run`` only if no detector gets every draw right."""

    def solver(problem: Problem, clock: Clock) -> Outcome:
        widest = separator(problem, clock)
        if widest is not None:
            return Outcome(widest, 0.0)
        return run(with_free_points_split(problem), clock)

    return solver


def widen(problem: Problem, theta: Array, clock: Clock) -> Array:
    """The widest-margin detector for the draws that ``theta`` gets right."""
    right = _right(problem, theta)
    while right.any():
        nearest = _widest_for(problem, right, theta, clock)
        if not nearest.separable:
            break
        theta, before = nearest.theta, right
        right = _right(problem, theta)
        if right.sum() <= before.sum():
            break
    return theta


def refit_on_right_draws(problem: Problem, right: Array, theta: Array, clock: Clock) -> Array:
    """Refit on the draws that a big-M model calls right: its own theta may miss the margin."""
    if not right.any():
        return theta
    nearest = _widest_for(problem, right, theta, clock)
    return nearest.theta if nearest.separable else theta


def _right(problem: Problem, theta: Array) -> Array:
    return np.concatenate([u.ravel() for u in signed_scores(problem, theta)]) >= problem.margin
