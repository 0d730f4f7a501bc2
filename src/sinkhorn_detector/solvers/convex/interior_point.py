"""A primal-dual interior-point method for the cvar and hinge problems.

The problem. Let z be a draw's signed features, and scale theta to w so that t_1 + t_2 = 2
(``split``). With ``cone`` = (w, rho) and ``level`` = s, the cvar problem is

    minimise s  subject to  W_k((t_k + margin rho - <w, z>)+) <= s t_k,  |w| <= rho.

The hinge problem fixes t_k = rho = 1. Write g = <w, z> - margin rho - t_k for a draw's clearance,
which is linear in the reduced variables y = (w, rho, t_1, s, a_1, a_2, C_1, C_2) with gradient
``margins``. With a temperature a_k and a level l_i for each cloud (``cloud_level``), the
constraint of hypothesis k unfolds into pairs of a ``slack`` and its multiplier in ``dual``:

    excess xi + g >= 0                       q
    loss xi >= 0                             v
    s t_k - a_k r_k - mean_i l_i >= 0        C_k (``multiplier``)
    a_k >= 0                                 the unspent KL budget

The adversary's weight on a draw is p = q + v. Stationarity asks these to vanish:

    ``weight_residual``  l_i + a_k log(p n m / C_k) - xi      (p is the Gibbs weight of its loss)
    ``cloud_residual``   C_k / n - sum_j p_ij                 (each cloud has the same mass)
    ``budget_residual``  r_k C_k - sum p log(p n m / C_k) - unspent
    ``level_residual``   the third slack's definition

The elimination. Linearise each pair as d dual + ``ratio`` d slack = ``wanted``, and call a draw's
two ratios dq and dv. The weight equation gives d xi = h + ``softness`` d p + residual, with
softness = a / p and h = d l_i + ``log_weight`` d a (``shift``). Solving these three equations for
one draw, with ``damping`` = 1 / (1 + softness (dq + dv)), leaves

    d p = ``weight_push`` - ``cross`` d g - ``coupling`` h,    cross = dq damping,
    d q = ``q_push`` - ``stiffness`` d g - ``cross`` h,        coupling = (dq + dv) damping,
                                                               stiffness = cross (1 + softness dv).

Summing d p over a cloud gives d l_i = ``level_push`` - <``cloud_gradients``, d y> /
``cloud_coupling``. What remains is the Schur complement in y: the Gram matrix of ``margins``
weighted by stiffness, less that of cloud_gradients weighted by 1 / cloud_coupling, plus the cone's
Nesterov-Todd scaling. So a step costs one weighted Gram matrix and one solve of size D + 7, and s
is a variable like any other: there is no bisection. Steps are Mehrotra's predictor and corrector.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgetrf, dgetrs

from ...arrays import Array
from ...core.problem import SIGNS, Problem, dimension, flat, kl_budgets
from ...core.risk import NEGLIGIBLE_BUDGET
from .gram import AdaptiveGram, scratch, weighted_gram

# Far more than the 10 to 30 that a solve takes.
MAX_STEPS = 150
# Mehrotra's centring weight is kept within these: less stalls at the boundary, more wastes steps.
LEAST_CENTRING = 0.01
MOST_CENTRING = 0.3
# The share of the way to the nearest boundary that a step goes.
STEP_TO_BOUNDARY = 0.99
# Positions after w in the vector of reduced variables.
RHO = 0
SPLIT = 1
LEVEL = 2
TEMPERATURE = 3
MULTIPLIER = 5
EXTRA = 7
SPLIT_SIGNS = np.array(SIGNS)


class Iterate(NamedTuple):
    w: Array
    split: Array
    level: float
    gap: float
    counted: list[Array]
    weights: list[Array]


class _Step(NamedTuple):
    reduced: Array
    slack: Array
    dual: Array
    cloud_level: Array
    cone_dual: Array


def iterates(problem: Problem, *, hinge: bool = False) -> Iterator[Iterate]:
    """Follow the central path until rounding stops it. Clouds with no budget must be split."""
    path = _Path(problem, hinge)
    for _ in range(MAX_STEPS):
        with np.errstate(all="ignore"):
            moved = path.advance()
        if not moved:
            return
        yield path.iterate()


class _Path:
    """The current point on the central path.

    ``slack`` and ``dual`` hold the complementary pairs, in this order:
    (excess, q), (xi, v), (s t - W, C) and (a, unspent KL budget).
    """

    def __init__(self, problem: Problem, hinge: bool) -> None:
        self.hinge = hinge
        self.size = dimension(problem)
        self.shapes = [clouds.shape[:2] for clouds in problem.features]
        self.clouds = np.array([n for n, _ in self.shapes])
        self.points = np.array([n * m for n, m in self.shapes])
        self.total = int(self.points.sum())
        self.parts = [slice(0, self.points[0]), slice(self.points[0], self.total)]
        self.cloud_parts = [slice(0, self.clouds[0]), slice(self.clouds[0], None)]
        # Row j is the gradient of draw j's margin u - b in the reduced variables.
        self.margins = np.zeros((self.total, self.size + EXTRA))
        self.margins[:, self.size + RHO] = -problem.margin
        for part, sign, clouds in zip(self.parts, SIGNS, problem.features, strict=True):
            np.multiply(flat(clouds), sign, out=self.margins[part, : self.size])
            self.margins[part, self.size + SPLIT] = -sign
        self.cloud_gradients = np.empty((self.clouds.sum(), self.size + EXTRA))
        self.buffer = scratch(self.size + EXTRA)
        self.draw_gram = AdaptiveGram(self.margins, self.buffer)
        self.cloud_sizes = np.repeat([m for _, m in self.shapes], self.clouds)
        self.cloud_starts = np.cumsum(self.cloud_sizes) - self.cloud_sizes
        self.point_splits = np.array([0, self.points[0]])
        self.cloud_splits = np.array([0, self.clouds[0]])
        budgets = np.maximum(kl_budgets(problem), NEGLIGIBLE_BUDGET)
        # From log m on the adversary takes each cloud's maximum, and the temperature is 0.
        self.entropic = (budgets < np.log([m for _, m in self.shapes])).astype(float)
        self.budgets = budgets * self.entropic

        self.cone = np.zeros(self.size + 1)  # (w, rho)
        self.cone[-1] = 1.0 if hinge else 1 / problem.margin
        self.split = np.ones(2)
        offset = 1 + problem.margin * self.cone[-1]
        share = np.repeat(0.5 / self.points, self.points)
        temperature = np.where(self.entropic, 0.3 / np.sqrt(budgets), 1.0)
        loss = offset + 1
        self.cloud_level = np.full(self.clouds.sum(), loss)
        spent = temperature * self.budgets + loss
        self.level = float(spent.max()) + 0.5
        self.slack = np.concatenate(
            [np.ones(self.total), np.full(self.total, loss), self.level - spent, temperature]
        )
        unspent = np.where(self.entropic, 0.5 * budgets, 1e-9)
        self.dual = np.concatenate([share * 0.5, share * 0.5, [0.5, 0.5], unspent])
        self.cone_dual = np.zeros(self.size + 1)
        self.cone_dual[-1] = 0.5 if hinge else problem.margin * 0.5
        # The path keeps each product in proportion to its value at the start.
        self.targets = self.slack * self.dual
        self.cone_target = float(self.cone @ self.cone_dual)
        self.target_sum = self.targets.sum() + self.cone_target
        self.mirror = np.append(-np.ones(self.size), 1.0)

    def gap(self) -> float:
        return float(self.slack @ self.dual + self.cone @ self.cone_dual)

    def iterate(self) -> Iterate:
        q = self.dual[: self.total]
        weights = q + self.dual[self.total : -4]
        return Iterate(
            self.cone[:-1],
            self.split,
            self.level,
            self.gap(),
            self._by_hypothesis(q),
            self._by_hypothesis(weights),
        )

    def advance(self) -> bool:
        """Take one predictor-corrector step, and return False if none can be taken."""
        gap = self.gap()
        if gap < 1e-13 or not self._factorise():
            return False
        affine = self._direction(-self.dual, -self.cone_dual)
        length = min(self._longest_step(affine), 1.0)
        centring = (
            min(max((1 - length) ** 2, LEAST_CENTRING), MOST_CENTRING) * gap / self.target_sum
        )
        inverse = self.mirror * self.cone / self.cone_norm**2
        step = self._direction(
            (centring * self.targets - affine.slack * affine.dual) / self.slack - self.dual,
            centring * self.cone_target * inverse - self.cone_dual,
        )
        length = min(STEP_TO_BOUNDARY * self._longest_step(step), 1.0)
        if not (length > 1e-8 and np.isfinite(step.reduced).all()):
            return False
        self.cone = self.cone + length * step.reduced[: self.size + 1]
        self.split = self.split + length * step.reduced[self.size + SPLIT] * SPLIT_SIGNS
        self.level += length * float(step.reduced[self.size + LEVEL])
        self.slack = self.slack + length * step.slack
        self.dual = self.dual + length * step.dual
        self.cloud_level += length * step.cloud_level
        self.cone_dual += length * step.cone_dual
        return True

    def _by_hypothesis(self, values: Array) -> list[Array]:
        return [values[part].reshape(self.shapes[k]) for k, part in enumerate(self.parts)]

    def _factorise(self) -> bool:
        """Linearise the optimality conditions at the current point."""
        size = self.size
        total = self.total
        self.ratio = self.dual / self.slack
        dq = self.ratio[:total]
        dv = self.ratio[total:-4]
        q = self.dual[:total]
        weights = q + self.dual[total:-4]
        multiplier = self.dual[-4:-2]
        self.temperature = self.slack[-2:] * self.entropic
        temperature = self.temperature.repeat(self.points)
        self.log_weight = np.log(weights * (self.points / multiplier).repeat(self.points))
        self.log_weight *= self.entropic.repeat(self.points)
        self.softness = temperature / weights
        self.damping = 1 / (1 + self.softness * (dq + dv))
        self.cross = dq * self.damping
        self.coupling = (dq + dv) * self.damping
        self.stiffness = self.cross * (1 + self.softness * dv)
        self.cloud_coupling = np.add.reduceat(self.coupling, self.cloud_starts)

        self.weight_residual = (
            self.cloud_level.repeat(self.cloud_sizes)
            + temperature * self.log_weight
            - self.slack[total:-4]
        )
        divergence = np.add.reduceat(weights * self.log_weight, self.point_splits)
        self.budget_residual = (
            self.budgets * multiplier - divergence - self.dual[-2:]
        ) * self.entropic
        mean_level = np.add.reduceat(self.cloud_level, self.cloud_splits) / self.clouds
        self.level_residual = (
            self.level * self.split - self.temperature * self.budgets - mean_level
        ) - self.slack[-4:-2]
        self.cloud_residual = (multiplier / self.clouds).repeat(self.clouds) - np.add.reduceat(
            weights, self.cloud_starts
        )

        # Nesterov-Todd scaling of the one second-order cone.
        self.cone_norm = np.sqrt(self.cone @ (self.mirror * self.cone))
        self.cone_dual_norm = np.sqrt(self.cone_dual @ (self.mirror * self.cone_dual))
        primal = self.cone / self.cone_norm
        dual = self.cone_dual / self.cone_dual_norm
        axis = (dual + self.mirror * primal) / np.sqrt(1 + primal @ dual)
        self.cone_scaling = axis[:, None] * axis
        self.cone_scaling.flat[:: size + 2] -= self.mirror
        self.cone_scaling *= self.cone_dual_norm / self.cone_norm

        matrix = self._draw_curvature()
        matrix[: size + 1, : size + 1] += self.cone_scaling
        corner = matrix[size:, size:]
        # The product s t_k would add an entry at (SPLIT, LEVEL) that makes the model non-convex.
        # Leaving it out is Dinkelbach's step, which is as fast here and does not stall.
        for k, sign in enumerate(SIGNS):
            a = TEMPERATURE + k
            c = MULTIPLIER + k
            entries = (sign * self.level, self.split[k], -self.budgets[k])
            for row, entry in zip((SPLIT, LEVEL, a), entries, strict=True):
                corner[row, c] -= entry
                corner[c, row] += entry
            corner[a, a] += self.ratio[k - 2]
            corner[c, c] = max(corner[c, c] - self.temperature[k] / multiplier[k], 0)
            corner[c, c] += 1 / self.ratio[k - 4]
        if self.hinge:
            for fixed in (size + RHO, size + SPLIT):
                matrix[fixed] = matrix[:, fixed] = 0
                matrix[fixed, fixed] = 1
        self.factors, self.pivots, failure = dgetrf(matrix, overwrite_a=True)
        return bool(failure == 0)

    def _draw_curvature(self) -> Array:
        """Return what the draws add to the Newton matrix once the cloud levels are eliminated."""
        size = self.size
        margins = self.margins
        gradients = self.cloud_gradients
        # The cone adds about this much curvature in every direction, which hides smaller errors.
        matrix = self.draw_gram(self.stiffness, self.cone_dual_norm / self.cone_norm)
        temperature_slope = self.coupling * self.log_weight
        for k, (part, clouds) in enumerate(zip(self.parts, self.cloud_parts, strict=True)):
            n, m = self.shapes[k]
            a = size + TEMPERATURE + k
            cross = self.cross[part]
            rows = margins[part]
            np.matmul(cross.reshape(n, 1, m), rows.reshape(n, m, -1), out=gradients[clouds, None])
            gradients[clouds, size + MULTIPLIER + k] = 1 / n
            if self.entropic[k]:
                gradients[clouds, a] = temperature_slope[part].reshape(n, m).sum(axis=1)
                matrix[a] = matrix[:, a] = (cross * self.log_weight[part]) @ rows
                matrix[a, a] = temperature_slope[part] @ self.log_weight[part]
        matrix -= weighted_gram(gradients, 1 / self.cloud_coupling, self.buffer)
        matrix[size + MULTIPLIER :] *= -1
        return matrix

    def _direction(self, wanted: Array, cone_wanted: Array) -> _Step:
        """Return the Newton step with ``d dual + ratio * d slack = wanted`` in every pair."""
        size = self.size
        total = self.total
        wanted_q = wanted[:total]
        wanted_weight = wanted_q + wanted[total:-4]
        multiplier = self.dual[-4:-2]
        weight_push = wanted_weight * self.damping - self.coupling * self.weight_residual
        q_push = wanted_q - self.cross * (self.softness * wanted_weight + self.weight_residual)
        level_push = (
            np.add.reduceat(weight_push, self.cloud_starts) - self.cloud_residual
        ) / self.cloud_coupling
        spread = level_push.repeat(self.cloud_sizes)
        weight_push -= self.coupling * spread
        q_push -= self.cross * spread

        right = (self.dual[:total] + q_push) @ self.margins
        right[: size + 1] += cone_wanted + self.cone_dual
        right[size + SPLIT] += self.level * (multiplier[0] - multiplier[1])
        right[size + LEVEL] = multiplier @ self.split - 1
        right[size + TEMPERATURE : size + MULTIPLIER] = (
            wanted[-2:]
            - self.budget_residual
            + np.add.reduceat(self.log_weight * weight_push, self.point_splits)
        )
        right[size + MULTIPLIER :] = (
            wanted[-4:-2] / self.ratio[-4:-2]
            - self.level_residual
            + np.add.reduceat(level_push, self.cloud_splits) / self.clouds
        )
        if self.hinge:
            right[size + RHO] = right[size + SPLIT] = 0
        reduced = dgetrs(self.factors, self.pivots, right)[0]

        temperature = reduced[size + TEMPERATURE : size + MULTIPLIER]
        change = reduced[size + MULTIPLIER :]
        margins = self.margins @ reduced
        temperature_slope = self.log_weight * temperature.repeat(self.points)
        levels = (self.cloud_gradients @ -reduced) / self.cloud_coupling
        shift = levels.repeat(self.cloud_sizes) + temperature_slope
        weight = weight_push - self.cross * margins - self.coupling * shift
        q = q_push - self.stiffness * margins - self.cross * shift
        loss = shift + spread + self.weight_residual + self.softness * weight
        return _Step(
            reduced,
            np.concatenate(
                [loss + margins, loss, (wanted[-4:-2] - change) / self.ratio[-4:-2], temperature]
            ),
            np.concatenate([q, weight - q, change, wanted[-2:] - self.ratio[-2:] * temperature]),
            levels + level_push + (self.temperature * change / multiplier).repeat(self.clouds),
            cone_wanted - self.cone_scaling @ reduced[: size + 1],
        )

    def _longest_step(self, step: _Step) -> float:
        """Return the longest multiple of the step that stays inside every cone."""
        shrink = -min(
            (step.slack / self.slack).min(),
            (step.dual / self.dual).min(),
            (step.reduced[self.size + SPLIT] * SPLIT_SIGNS / self.split).min(),
            -1e-12,
        )
        for point, norm, change in (
            (self.cone, self.cone_norm, step.reduced[: self.size + 1]),
            (self.cone_dual, self.cone_dual_norm, step.cone_dual),
        ):
            mirrored = self.mirror * change / norm**2
            linear = point @ mirrored
            quadratic = change @ mirrored
            shrink = max(shrink, np.sqrt(max(linear * linear - quadratic, 0)) - linear)
        return float(1 / shrink)
