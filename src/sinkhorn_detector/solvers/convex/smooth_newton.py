"""Newton's method on a smoothed CVaR objective, for problems with many draws.

Hypothesis k has the convex value F_k(v) = W_k((1 + margin |v| - <v, z>)+), and the problem is to
minimise max(F_1(w e^c), F_2(w e^-c)). The hinge becomes a softplus whose width shrinks, and the
maximum an exponential augmented Lagrangian. Only draws within a width of a kink feel the
smoothing, so the gap falls with the square of the width.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError, cho_factor, cho_solve
from scipy.sparse import csr_array

from ...arrays import Array
from ...core.problem import SIGNS, Problem, flat, kl_budgets, signed_scores
from ...core.risk import worst_case_mean
from ..base import Clock, Outcome
from .duality import cvar_bound
from .gram import CHUNK_ROWS, scratch, weighted_gram
from .one_hypothesis import OneHypothesis

MAX_STEPS = 120
# Steps spent near a corner before the problem is handed back.
MAX_STALLS = 12
# A hypothesis whose value settles this far below the other's does not bind, which is such a corner.
SLACK = 0.1
# A multiplier below this counts as none.
NO_SHARE = 1e-3
# Of the softplus, in units of the loss: wide enough for Newton's method from a rough start.
FIRST_WIDTH = 0.3
# How far apart the hypotheses' values may be before the larger takes most of the multipliers.
FIRST_PENALTY = 0.09
PENALTY = 0.02
# The Hessian of each hypothesis is estimated from about this many draws, times the effort.
HESSIAN_DRAWS = 12_000
MAX_EFFORT = 64
# A draw with less than this share of the uniform weight adds no curvature.
NEGLIGIBLE_WEIGHT = 1e-5


class _Hypothesis(NamedTuple):
    """One hypothesis at one point."""

    value: float
    weights: Array
    slope: Array
    tilt: float


class _Settled(NamedTuple):
    """The minimiser at one width."""

    point: Array
    scores: list[Array]
    width: float


def _extrapolated(before: _Settled, last: _Settled, width: float) -> tuple[Array, list[Array]]:
    """Extrapolate to the next width.

    The minimiser moves almost in a line as the width shrinks, and its scores move with it.
    """
    ahead = (width - last.width) / (last.width - before.width)
    scores = [u + ahead * (u - v) for u, v in zip(last.scores, before.scores, strict=True)]
    return last.point + ahead * (last.point - before.point), scores


def refine(
    problem: Problem, w: Array, split: Array, goal: float, clock: Clock
) -> tuple[Outcome, float]:
    """From a rough (w, t), return the solution and an upper bound on its value."""
    point = np.append(w / np.sqrt(split.prod()), 0.5 * np.log(split[1] / split[0]))
    model = _Model(problem, goal)
    if model.distinct == 1:
        point[-1] = 0.0
    scores = model.scores(point)
    best = point
    lower = 0.0
    upper = np.inf
    sides = model.evaluate(point, scores)
    stalls = 0
    width = 0.0
    path: list[_Settled] = []
    for _ in range(MAX_STEPS):
        # The worst value is 1, and a hypothesis with no multiplier leaves c undetermined.
        stalls += model.promised(sides) >= 1 - goal or model.shares.min() < NO_SHARE
        if stalls > MAX_STALLS:
            break
        try:
            step, decrease = model.newton_step(point, sides)
        except LinAlgError:
            break
        step_scores = model.scores(step)
        length = min(1.0, 0.5 / max(abs(step[-1]), 1e-9))
        merit = model.merit(sides)
        while length > 1e-6:
            moved = [u + length * du for u, du in zip(scores, step_scores, strict=True)]
            trial = model.evaluate(point + length * step, moved, sides)
            if model.merit(trial) <= merit - 0.05 * length * decrease + 1e-14:
                break
            length *= 0.4
        else:
            break
        point = point + length * step
        scores = moved
        sides = trial
        # The sample has missed some curvature; unless the width is new, which shortens any step.
        if length < 0.3 and model.width == width:
            model.effort = min(2 * model.effort, MAX_EFFORT)
        width = model.width
        settled = decrease < 0.02 * model.width**2
        # Multipliers that move before the point has caught up swing between the hypotheses.
        if settled or decrease < model.width * model.penalty:
            model.shares = model.balance(sides)
        clock.report(lower, min(max(side.value for side in sides), 1))
        if settled or clock.expired:
            value = model.true_value(point, scores, sides)
            promised = model.promised(sides)
            if value < upper:
                best = point
                upper = value
            if abs(sides[0].value - sides[1].value) > SLACK and model.shares.min() < NO_SHARE:
                break
            if min(upper, 1) - promised > 0.8 * goal and not clock.expired:
                model.narrow(np.clip(np.sqrt(0.5 * goal / (upper - promised)), 0.25, 0.8), promised)
                sides = model.evaluate(point, scores, sides)
                path = [*path[-1:], _Settled(point, scores, width)]
                if len(path) == 2:
                    guess, moved = _extrapolated(path[0], path[1], model.width)
                    trial = model.evaluate(guess, moved, sides)
                    if model.merit(trial) < model.merit(sides):
                        point = guess
                        scores = moved
                        sides = trial
            else:
                lower = max(lower, model.lower_bound(point, sides))
            if min(upper, 1) - lower < goal or clock.expired:
                break
    t = np.exp(-best[-1] * np.array(SIGNS)) / max(float(np.linalg.norm(best[:-1])), 1e-300)
    return Outcome(best[:-1], lower, t=t), min(upper, 1)


class _Model:
    def __init__(self, problem: Problem, goal: float) -> None:
        self.problem = problem
        self.goal = goal
        self.budgets = kl_budgets(problem)
        self.buffer = scratch(problem.features[0].shape[2] + 2)
        self.width = FIRST_WIDTH
        self.penalty = FIRST_PENALTY
        self.shares = np.full(2, 0.5)
        self.effort = 1
        self.distinct = 1 if isinstance(problem, OneHypothesis) else 2

    def scores(self, point: Array) -> list[Array]:
        if self.distinct == 2:
            return signed_scores(self.problem, point[:-1])
        clouds = self.problem.features[0]
        return [(flat(clouds) @ point[:-1]).reshape(clouds.shape[:2])] * 2

    def _norm(self, w: Array) -> tuple[float, Array, Array]:
        """Return margin |w| with its gradient and Hessian, rounded off at 0.

        A slightly smaller margin leaves the dual bound room for a gradient that is not quite 0.
        """
        margin = self.problem.margin
        rounding = (self.width * self.goal**0.5 / margin) ** 2
        length = np.sqrt(w @ w + rounding)
        margin *= 1 - 0.1 * self.goal / max(margin * length, 0.01)
        direction = w / length
        hessian = (np.eye(len(w)) - np.outer(direction, direction)) * (margin / length)
        return float(margin * length), margin * direction, hessian

    def _shortfalls(self, point: Array, scores: list[Array], offset: float) -> list[Array]:
        return [
            1 + np.exp(sign * point[-1]) * (offset - u)
            for sign, u in zip(SIGNS, scores, strict=True)
        ]

    def evaluate(
        self, point: Array, scores: list[Array], near: list[_Hypothesis] | None = None
    ) -> list[_Hypothesis]:
        sides = []
        shortfalls = self._shortfalls(point, scores, self._norm(point[:-1])[0])
        for k, shortfall in enumerate(shortfalls[: self.distinct]):
            tail = np.exp(np.maximum(np.abs(shortfall) / -self.width, -40))
            loss = np.maximum(shortfall, 0) + self.width * np.log1p(tail)
            slope = np.where(shortfall > 0, 1.0, tail) / (1 + tail)
            most = self._max_tilt()
            budget = min(self.budgets[k], np.log(loss.shape[1]))
            guess = most if budget < self.budgets[k] else near[k].tilt if near else 0.0
            value, weights, tilt = worst_case_mean(loss, budget, guess, most)
            sides.append(_Hypothesis(value, weights / len(loss), slope, tilt))
        return [sides[0], sides[-1]]

    def narrow(self, factor: float, promised: float) -> None:
        self.width *= factor
        # Near the worst value, 1, the problem is concave in c, and only a stiff penalty hides that.
        self.penalty = float(np.clip(0.1 * (1 - promised), self.goal, PENALTY))

    def _max_tilt(self) -> float:
        return 3 / self.width

    def _exponents(self, sides: list[_Hypothesis]) -> Array:
        return np.log(self.shares) + np.array([side.value for side in sides]) / self.penalty

    def merit(self, sides: list[_Hypothesis]) -> float:
        return float(self.penalty * np.logaddexp(*self._exponents(sides)))

    def balance(self, sides: list[_Hypothesis]) -> Array:
        """Return the Lagrange multipliers of the two hypotheses."""
        exponents = self._exponents(sides)
        return np.maximum(np.exp(exponents - np.logaddexp(*exponents)), 1e-3 * self.width)

    def newton_step(self, point: Array, sides: list[_Hypothesis]) -> tuple[Array, float]:
        w = point[:-1]
        size = len(point) - 1
        offset, norm_gradient, norm_hessian = self._norm(w)
        shares = self.balance(sides)
        hessian = np.zeros((size + 1, size + 1))
        gradients = np.empty((2, size + 1))
        for k, (side, sign) in enumerate(zip(sides, SIGNS, strict=True)):
            clouds = self.problem.features[k]
            scale = np.exp(sign * point[-1])
            # A mirror image keeps the first hypothesis's sums.
            if k < self.distinct:
                counted = (side.weights * side.slope).ravel()
                moment = sign * (counted @ flat(clouds))
                mass = counted.sum()
                curvature = self._curvature(clouds, sign, side)
            gradients[k, :size] = scale * (mass * norm_gradient - moment)
            gradients[k, size] = sign * scale * (mass * offset - moment @ w)
            lift = np.zeros((size + 1, size + 1))  # from (w, c) to (v, b)
            lift[:size, :size] = np.eye(size)
            lift[:size, size] = sign * w
            lift[size, :size] = norm_gradient
            lift[size, size] = sign * offset
            local = scale**2 * (lift.T @ curvature @ lift)
            local[:size, :size] += scale * mass * norm_hessian
            hessian += shares[k] * local
        gradient = shares @ gradients
        difference = gradients[0] - gradients[1]
        hessian += shares.prod() / self.penalty * np.outer(difference, difference)
        hessian.flat[:: size + 2] *= 1 + 1e-10
        # The bilinear term makes this Newton's step, but away from the optimum it is not convex.
        bilinear = np.zeros_like(hessian)
        bilinear[size] = bilinear[:, size] = (shares * SIGNS) @ gradients
        try:
            factor = cho_factor(hessian + bilinear)
        except LinAlgError:
            factor = cho_factor(hessian)
        step = -cho_solve(factor, gradient)
        return step, float(-gradient @ step)

    def _curvature(self, clouds: Array, sign: float, side: _Hypothesis) -> Array:
        """Return the Hessian in (v, b), with the temperature at its best value.

        Each draw bends the objective at its softplus, and each cloud by the covariance, under the
        adversary's weights, of its draws' loss gradients.
        """
        n, m, size = clouds.shape
        kink = side.weights * side.slope * (1 - side.slope) / self.width
        # A cloud whose weight is all on one draw has no covariance.
        spread = side.weights * np.maximum(1 - n * side.weights, 0)
        bend = (kink + side.tilt * spread * side.slope**2) @ np.ones(m)
        chosen, factor = _importance_sample(bend, self.effort * max(HESSIAN_DRAWS // m, 1000))
        weights = side.weights[chosen]
        slope = side.slope[chosen]
        factor = factor[:, None]
        counted = weights * slope
        diagonal = factor * (kink[chosen] + side.tilt * counted * slope)
        temperature_slope = sign * np.log(weights * (n * m) + 1e-300)
        temperature_slope -= n * (weights * temperature_slope).sum(axis=1, keepdims=True)
        cross = side.tilt * factor * counted * temperature_slope

        # At a small width most draws carry no weight, and are not even read.
        cloud, draw = np.nonzero(n * m * counted > NEGLIGIBLE_WEIGHT)
        starts = np.searchsorted(cloud, np.arange(len(chosen) + 1))
        step = max(CHUNK_ROWS * len(chosen) // max(len(cloud), 1), 1)
        hessian = np.zeros((size + 2, size + 2))
        border = np.zeros(size + 2)
        for first in range(0, len(chosen), step):
            edges = starts[first : first + step + 1]
            live = cloud[edges[0] : edges[-1]], draw[edges[0] : edges[-1]]
            rows = np.empty((len(live[0]), size + 2))
            rows[:, :size] = clouds[chosen[live[0]], live[1]]
            rows[:, size:] = (-sign, 0)
            hessian += weighted_gram(rows, diagonal[live], self.buffer)
            if side.tilt > 0:
                border += cross[live] @ rows
                layout = counted[live], np.arange(len(rows)), edges - edges[0]
                means = csr_array(layout, shape=(len(edges) - 1, len(rows))) @ rows
                scales = n * side.tilt * factor[first : first + step, 0]
                hessian -= weighted_gram(means, scales, self.buffer)
        hessian[-1] = hessian[:, -1] = border
        hessian[-1, -1] = side.tilt * np.vdot(factor * weights, temperature_slope**2)
        if side.tilt < self._max_tilt() and hessian[-1, -1] > 0:
            hessian -= np.outer(hessian[-1], hessian[-1]) / hessian[-1, -1]
        return hessian[:-1, :-1]

    def true_value(self, point: Array, scores: list[Array], sides: list[_Hypothesis]) -> float:
        offset = self.problem.margin * float(np.linalg.norm(point[:-1]))
        return max(
            worst_case_mean(np.maximum(shortfall, 0), self.budgets[k], sides[k].tilt).value
            for k, shortfall in enumerate(self._shortfalls(point, scores, offset))
        )

    def promised(self, sides: list[_Hypothesis]) -> float:
        """Return what the lower bound becomes once the gradient vanishes at this width."""
        return min(float(np.vdot(side.weights, side.slope)) for side in sides)

    def lower_bound(self, point: Array, sides: list[_Hypothesis]) -> float:
        weights = [
            side.weights * (share * np.exp(sign * point[-1]))
            for side, share, sign in zip(sides, self.shares, SIGNS, strict=True)
        ]
        counted = [p * side.slope for p, side in zip(weights, sides, strict=True)]
        return cvar_bound(self.problem, counted, weights)


def _importance_sample(sizes: Array, count: int) -> tuple[Array, Array]:
    """Return about ``count`` evenly spread indices, and a factor for each.

    An index's chance grows with its size. The factors make sums over the chosen indices unbiased.
    """
    if len(sizes) <= count:
        return np.arange(len(sizes)), np.ones(len(sizes))
    chance = np.sqrt(sizes) + 1e-300
    for _ in range(3):
        chance = np.minimum(chance * (count / chance.sum()), 1)
    chosen = np.flatnonzero(np.diff(np.floor(np.cumsum(chance) + 0.5), prepend=0))
    return chosen, 1 / chance[chosen]
