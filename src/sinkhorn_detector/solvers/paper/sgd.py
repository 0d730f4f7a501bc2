"""The paper's Algorithms 1 and 2 for the CVaR relaxation.

With the signed score u and the worst-case mean W_k of hypothesis k, the problem is

    minimise  max_k inf_{t > 0} W_k((1 + (margin - u) / t)+)  over  |theta| <= 1.

It bisects on the level, and decides each level by stochastic gradients.
"""

from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...core.problem import SIGNS, Problem, dimension, flat, kl_budgets
from ...core.risk import cvar_objective, worst_case_mean
from ..base import Clock, Outcome, mean_difference, unit
from ..convex.duality import cvar_bound

# The features, of shape (clouds, draws, D), of draws around the given samples of hypothesis k.
Sampler = Callable[[int, Array], Array]

# Gradient noise limits the precision: these reach about 0.01, and more steps gain little.
BATCH_CLOUDS = 16
STEPS = 600
CHECK_EVERY = 50
PRECISION = 0.004
LEAST_TEMPERATURE = 1e-3


def run(problem: Problem, clock: Clock, sampler: Sampler | None = None) -> Outcome:
    """Solve the problem by stochastic gradients.

    With a sampler the steps use fresh draws, and ``problem`` only scores the iterates.
    """
    descent = _Descent(problem, sampler)
    theta = descent.theta
    lower = 0.0
    upper = cvar_objective(problem, descent.theta)
    bottom = 0.0
    top = 1.0
    while top - bottom > PRECISION and not clock.expired:
        level = (bottom + top) / 2
        descent.restart(theta)
        for step in range(1, STEPS + 1):
            if upper <= level or clock.expired:
                break
            descent.step(level, step)
            if step % CHECK_EVERY == 0:
                for candidate in (unit(descent.theta), unit(descent.average)):
                    value = cvar_objective(problem, candidate)
                    if value < upper or upper == 1:
                        theta = candidate
                        upper = value
        if upper <= level:
            top = level
        else:
            bottom = level
            lower = max(lower, descent.bound())
        clock.report(lower, upper)
    return Outcome(theta, lower, may_be_separable=lower == 0)


class _Descent:
    """Descends in (theta, t, a) and ascends in tau, the weight of each hypothesis."""

    def __init__(self, problem: Problem, sampler: Sampler | None) -> None:
        self.problem = problem
        self.sampler = sampler
        self.budgets = np.array(kl_budgets(problem))
        self.random = np.random.default_rng(0)
        rows = [flat(clouds) for clouds in problem.features]
        self.theta = mean_difference(problem)
        moment = sum(points.T @ points / (2 * len(points)) for points in rows)
        # Steps are taken in whitened coordinates: features' variances span many decades.
        variances, self.axes = np.linalg.eigh(moment)
        self.metric = np.maximum(variances, 0) + problem.margin**2

    def restart(self, theta: Array) -> None:
        self.theta = theta
        self.average = np.zeros(dimension(self.problem))
        self.scale = float(np.sqrt(self.metric @ (theta @ self.axes) ** 2))
        self.t = np.full(2, 0.5 * self.scale)
        self.temperature = self.t / np.sqrt(np.maximum(self.budgets, 1e-12))
        self.tau = np.full(2, 0.5)
        self.counted = [np.zeros(clouds.shape[:2]) for clouds in self.problem.features]
        self.weights = [np.zeros(clouds.shape[:2]) for clouds in self.problem.features]

    def step(self, level: float, count: int) -> None:
        rate = 1 / np.sqrt(count + 10)
        gradient = np.zeros(len(self.theta))
        excess = np.empty(2)
        for k, sign in enumerate(SIGNS):
            n = len(self.problem.features[k])
            chosen = self.random.choice(n, min(n, BATCH_CLOUDS), replace=False)
            batch = self.sampler(k, chosen) if self.sampler else self.problem.features[k][chosen]
            loss = np.maximum(self.t[k] + self.problem.margin - sign * (batch @ self.theta), 0)
            value, weights = self._adversary(k, loss, rate)
            counted = weights * (loss > 0)
            gradient -= self.tau[k] * sign * (counted.ravel() @ flat(batch))
            excess[k] = value - level * self.t[k]
            self.t[k] = max(self.t[k] - rate * self.scale * (counted.sum() - level), 0)
            if not self.sampler:
                # Later steps weigh more in the averaged adversary.
                self.counted[k][chosen] += count * self.tau[k] * counted
                self.weights[k][chosen] += count * self.tau[k] * weights
        self.tau *= np.exp(np.clip(4 * rate * excess / self.scale, -1, 1))
        self.tau = np.maximum(self.tau / self.tau.sum(), 1e-3)
        coordinates = (
            self.theta @ self.axes - rate * self.scale * (gradient @ self.axes) / self.metric
        )
        self.theta = self.axes @ self._project(coordinates)
        self.average += (self.theta - self.average) * 4 / (count + 3)

    def _adversary(self, k: int, loss: Array, rate: float) -> tuple[float, Array]:
        """Return the batch's objective and weights, and then move the temperature by one step."""
        n, m = loss.shape
        budget = self.budgets[k]
        if budget == 0 or budget >= np.log(m):
            value, weights, _ = worst_case_mean(loss, budget)
            return value, weights / n
        temperature = self.temperature[k]
        top = loss.max(axis=1, keepdims=True)
        weights = np.exp((loss - top) / temperature)
        total = weights.sum(axis=1, keepdims=True)
        weights /= total * n
        soft = float((top + temperature * np.log(total / m)).mean())
        divergence = (np.vdot(weights, loss) - soft) / temperature
        change = np.clip(2 * rate * (divergence / budget - 1), -0.5, 0.5)
        self.temperature[k] = max(temperature * np.exp(change), LEAST_TEMPERATURE * self.scale)
        return soft + temperature * budget, weights

    def _project(self, coordinates: Array) -> Array:
        """Return the nearest point of the unit ball in the whitened metric."""
        multiplier = 0.0
        point = coordinates
        for _ in range(30):
            length = np.sqrt(point @ point)
            if length <= 1 + 1e-6:
                break
            multiplier += (length - 1) * length**2 / (point @ (point / (self.metric + multiplier)))
            point = coordinates * self.metric / (self.metric + multiplier)
        return point

    def bound(self) -> float:
        return 0.0 if self.sampler else cvar_bound(self.problem, self.counted, self.weights)
