"""Finding the widest margin.

Signed points can all be right exactly when their convex hull is at least the margin away from the
origin. The hull's nearest point comes from one non-negative least squares fit.
"""

from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import lsq_linear, nnls

from ..arrays import Array
from ..core.problem import Problem, flat, signed_scores, with_free_points_split
from .base import Clock, Outcome, mean_difference, unit

# Tidying a solution may run this many seconds past the deadline.
GRACE_SECONDS = 0.05
# The rounding error of a convex combination, relative to its largest entry, with room to spare.
ROUNDING = 1e-13
# A score this close to the margin, relative to it, may be exactly on it.
NEAR_TIE = 1e-9


class Nearest(NamedTuple):
    separable: bool
    theta: Array
    # When not separable, these rows alone are in conflict.
    support: Array
    weights: Array


def nearest_point(points: Array, careful: bool = False) -> tuple[Array, Array]:
    """Return the point of the rows' convex hull nearest the origin, and its weights.

    ``careful`` takes a slower algorithm, which bears nearly dependent rows better.
    """
    system = np.empty((points.shape[1] + 1, len(points)))
    system[:-1] = points.T
    system[-1] = scale = max(float(np.abs(points[0]).max()), float(np.abs(points[-1]).max())) or 1
    target = np.zeros(len(system))
    target[-1] = scale
    weights = None
    with suppress(RuntimeError):
        weights = None if careful else nnls(system, target, maxiter=30 * len(points))[0]
    if weights is None:
        weights = lsq_linear(system, target, bounds=(0, np.inf), method="bvls", tol=1e-14).x
    weights /= weights.sum()
    return weights @ points, weights


def proves_conflict(points: Array, weights: Array, margin: float) -> bool:
    """Return whether this point of the rows' hull is inside the margin by more than rounding.

    One exactly on it is no conflict, as a score equal to the margin is right.
    """
    point = weights @ points
    return bool(np.sqrt(point @ point) < margin - ROUNDING * max(margin, np.abs(points).max()))


def _onto_the_margin(theta: Array, scores: Callable[[Array], Array], margin: float) -> Array | None:
    """Nudge a theta that just misses the margin, by rounding alone, until it reaches it.

    The result is None if no nudge is enough.
    """
    tidy = unit(theta.round(10))
    for nudge, start in product((0, 2, 8), (tidy, theta)):
        if scores(candidate := start * (1 + nudge * np.finfo(float).eps)).min() >= margin:
            return candidate
    return None


def widest_margin(
    rows: Callable[[Array], Array],
    scores: Callable[[Array], Array],
    working: Array,
    margin: float,
    *,
    batch: int,
    any_separator: bool = False,
    clock: Clock | None = None,
    careful: bool = False,
) -> Nearest:
    """Grow a working set by the worst-scoring rows until it decides the question for all rows.

    ``scores(theta)`` covers every row, with infinity for those that need not be right.
    """
    previous = np.inf
    while True:
        point, weights = nearest_point(rows(working), careful)
        distance = float(np.sqrt(point @ point))
        used = weights > 0
        support = working[used]
        weights = weights[used]
        if not distance or (distance < margin and proves_conflict(rows(support), weights, margin)):
            return Nearest(False, point, support, weights)
        theta = point / distance
        values = scores(theta)
        least = values.min()
        if (
            least >= (margin if any_separator else distance * (1 - 1e-9))
            or distance >= previous
            or (clock is not None and clock.overdue > GRACE_SECONDS)
        ):
            if margin * (1 - NEAR_TIE) <= least < margin:
                tied = _onto_the_margin(theta, scores, margin)
                return Nearest(tied is not None, theta if tied is None else tied, support, weights)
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
    """Return the widest-margin detector that gets every draw right, if there is one."""
    nearest = _widest_for(problem, None, mean_difference(problem), clock)
    return nearest.theta if nearest.separable else None


def strict_separator(problem: Problem, clock: Clock) -> Array | None:
    """Return a theta that puts every draw strictly beyond the margin, if one is found.

    In the cvar objective, a draw on the margin is still a loss.
    """
    theta = separator(problem, clock)
    if theta is None or min(map(np.min, signed_scores(problem, theta))) <= problem.margin * (
        1 + ROUNDING
    ):
        return None
    return theta


Run = Callable[[Problem, Clock], Outcome]


def unless_separated_by(find: Callable[[Problem, Clock], Array | None]) -> Callable[[Run], Run]:
    """Decorate a solver, which then runs only if ``find`` gives no detector without errors."""

    def decorate(run: Run) -> Run:
        def solver(problem: Problem, clock: Clock) -> Outcome:
            if (widest := find(problem, clock)) is not None:
                return Outcome(widest, 0.0)
            return run(with_free_points_split(problem), clock)

        return solver

    return decorate


def widen(problem: Problem, theta: Array, clock: Clock) -> Array:
    """Return the widest-margin detector for the draws that ``theta`` gets right."""
    right = _right(problem, theta)
    while right.any():
        nearest = _widest_for(problem, right, theta, clock)
        if not nearest.separable:
            break
        before = right
        right = _right(problem, nearest.theta)
        # At a tie, rounding may cost the wider one a draw.
        if (before & ~right).any():
            break
        theta = nearest.theta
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
