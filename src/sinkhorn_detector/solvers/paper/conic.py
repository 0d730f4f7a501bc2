"""The paper's Algorithm 1 for the CVaR relaxation, with one cone program at each step.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k inf_{t > 0} W_k((1 + (margin - u) / t)+)  over  |theta| <= 1.

It bisects on the level s. A level is feasible if W_k((t_k + margin - u)+) <= s t_k for both k.
"""

import re
import sys
from collections.abc import Iterator

import cvxpy as cp
import numpy as np

from ...arrays import Array
from ...core.problem import SIGNS, Problem, dimension, flat, kl_budgets, point_count
from ...core.risk import cvar_objective
from ...findings import ignoring_warnings_of
from ..base import TOLERANCE, Clock, Outcome, mean_difference, unit
from ..convex.duality import cvar_bound
from .cones import worst_case_cones
from .interruptible import last_in_time

# Tried in turn until one of them settles the level.
ATTEMPTS = (
    ("CLARABEL", "time_limit", {"max_threads": 1}),
    ("CLARABEL", "time_limit", {"max_threads": 1, "max_step_fraction": 0.8}),
    ("SCS", "time_limit_secs", {"eps_abs": 1e-7, "eps_rel": 1e-7, "max_iters": 20_000}),
)
# Where to look inside the interval: the middle, and elsewhere if no solver settles that.
PROBES = (0.5, 0.3, 0.7)
SETTLED = 1e-5
# From this many features in all, one step takes a noticeable time.
SLOW_ENTRIES = 100_000


def run(problem: Problem, clock: Clock) -> Outcome:
    outcomes = _bisect(problem, clock)
    first = Outcome(mean_difference(problem), 0.0)
    if sys.platform == "linux" and point_count(problem) * dimension(problem) > SLOW_ENTRIES:
        return last_in_time(outcomes, first, clock)
    return [first, *outcomes][-1]


def _bisect(problem: Problem, clock: Clock) -> Iterator[Outcome]:
    """Bisect on the level.

    Only a checked theta lowers the interval's top, and only a checked dual raises its bottom, so a
    solver that fails or errs moves neither.
    """
    program = _LevelProgram(problem)
    theta = np.zeros(dimension(problem))
    lower = 0.0
    upper = 1.0
    bottom = 0.0
    top = 1.0
    failures = 0
    while upper - lower > TOLERANCE["cvar"] and top - bottom > 1e-6 and failures < len(PROBES):
        level = bottom + PROBES[failures] * (top - bottom)
        failures += 1
        for candidate, bound in program.attempts(level, clock):
            value = cvar_objective(problem, candidate)
            if value < upper:
                theta = candidate
                upper = value
            lower = max(lower, bound)
            if value <= level + SETTLED:
                top = level
                failures = 0
            elif bound >= level - SETTLED:
                bottom = level
                failures = 0
            if failures == 0:
                break
        clock.report(lower, upper)
        yield Outcome(theta, lower, may_be_separable=lower == 0)
        if clock.expired:
            break


class _LevelProgram:
    """T(s): the least max_k of W_k((t_k + margin - u)+) - s t_k."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.level = cp.Parameter(nonneg=True)
        self.theta = cp.Variable(dimension(problem))
        excess = cp.Variable()
        constraints = [cp.norm(self.theta) <= 1]
        self.hinges = []
        for sign, clouds, budget in zip(SIGNS, problem.features, kl_budgets(problem), strict=True):
            t = cp.Variable(nonneg=True)
            loss = cp.Variable(clouds.shape[0] * clouds.shape[1])
            hinge = (loss >= t + problem.margin - sign * flat(clouds) @ self.theta, loss >= 0)
            mean, cones = worst_case_cones(loss, clouds.shape[:2], budget)
            constraints += [*hinge, *cones, mean - self.level * t <= excess]
            self.hinges.append(hinge)
        self.program = cp.Problem(cp.Minimize(excess), constraints)

    def attempts(self, level: float, clock: Clock) -> Iterator[tuple[Array, float]]:
        """Yield a theta and a proven lower bound from each solver that returns something."""
        self.level.value = level
        for solver, limit_option, options in ATTEMPTS:
            if clock.expired:
                return
            limit = {limit_option: clock.remaining} if clock.remaining < np.inf else {}
            try:
                with ignoring_warnings_of("cvxpy|" + re.escape(__name__)):
                    self.program.solve(solver=solver, warm_start=False, **options, **limit)
            except cp.SolverError:
                continue
            if self.theta.value is not None and np.isfinite(self.theta.value).all():
                yield unit(self.theta.value), self._bound()

    def _bound(self) -> float:
        counted = []
        weights = []
        for (active, positive), clouds in zip(self.hinges, self.problem.features, strict=True):
            if active.dual_value is None:
                return 0.0
            counted.append(np.reshape(active.dual_value, clouds.shape[:2]))
            weights.append(counted[-1] + np.reshape(positive.dual_value, clouds.shape[:2]))
        # A hypothesis that does not bind has multipliers of pure noise, so also try without it.
        masks = ((1, 1), (1, 0), (0, 1))
        return max(
            cvar_bound(self.problem, [q * on for q, on in zip(counted, mask, strict=True)], weights)
            for mask in masks
        )
