"""Finding good detectors for the 0-1 problem, which the search then only has to prove.

Each error is smoothed to sigmoid((margin - score) / width), and the worst-case mean of that loss is
minimised while the width shrinks. The result is a candidate, and no bound depends on it.
"""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from ...arrays import Array
from ..base import unit
from .conflicts import SignedDraws, Undecided

# Each descent starts at one of these widths, in margins. Wide starts explore, and narrow ones
# stay near the best detector so far.
FIRST_WIDTHS = (4.0, 1.0, 2.0, 0.5)
DESCENTS = 12
# After the first few, descents start this far from that detector, in whitened coordinates.
JOLT = 0.5
LAST_WIDTH = 0.04
STAGES = 6
STEPS_PER_STAGE = 25
# The larger of the two risks is smoothed over about this difference.
RISK_SMOOTHING = 0.004
# The adversary's tilt stays within these, which also smooths the risk of large radii.
LOG_TILT_RANGE = (-6.0, 2.5)
# The wrong draws nearest the margin that are then tried, one at a time, as right ones.
REPAIRS = 40


def anneal(signed: SignedDraws, random: np.random.Generator) -> Iterator[None]:
    """Offer the detectors of a few descents. It yields between stages, so the caller can stop."""
    risk = _SmoothRisk(signed)
    # A tiny margin says nothing of the scores' scale.
    scale = max(signed.margin, float(np.abs(signed.points @ signed.theta).mean()) / 20)
    for number, first_width in enumerate(np.resize(FIRST_WIDTHS, DESCENTS)):
        variables = risk.variables_of(signed.theta)
        if number >= 2:
            variables[:-2] += JOLT * risk.random_direction(random)
        for width in scale * np.geomspace(first_width, LAST_WIDTH, STAGES):
            variables = risk.descend(variables, width)
            signed.offer(risk.theta_of(variables))
            yield
        yield from _repair(signed, risk.theta_of(variables))


class _SmoothRisk:
    """The variables are theta in whitened coordinates, and the log tilt of each hypothesis."""

    def __init__(self, signed: SignedDraws) -> None:
        self._signed = signed
        _, spreads, axes = np.linalg.svd(signed.points, full_matrices=False)
        spreads /= np.sqrt(len(signed.points))
        # A direction in which the draws vary by far less than the margin is of no use.
        useful = spreads >= min(signed.margin / 100, spreads[0])
        self._to_theta = axes[useful].T / np.hypot(spreads[useful], signed.margin)
        self._points = signed.points @ self._to_theta
        self._lengths = np.linalg.norm(self._to_theta, axis=0)

    def variables_of(self, theta: Array) -> Array:
        return np.append(unit(theta @ self._to_theta / self._lengths**2), [0.0, 0.0])

    def random_direction(self, random: np.random.Generator) -> Array:
        """Return a unit vector that leans to the directions which cost theta little length."""
        return unit(random.standard_normal(len(self._lengths)) * self._points.std(axis=0) ** 2)

    def theta_of(self, variables: Array) -> Array:
        return unit(self._to_theta @ variables[:-2])

    def descend(self, variables: Array, width: float) -> Array:
        bounds = [(None, None)] * (len(variables) - 2) + [LOG_TILT_RANGE] * 2
        options = {"maxiter": STEPS_PER_STAGE}
        result = minimize(
            self._value, variables, (width,), "L-BFGS-B", jac=True, bounds=bounds, options=options
        )
        self._signed.clock.spend(result.nfev)
        return result.x

    def _value(self, variables: Array, width: float) -> tuple[float, Array]:
        """Return the smoothed larger risk, and its gradient."""
        signed = self._signed
        weights = variables[:-2]
        length = np.linalg.norm(self._lengths * weights) or 1.0
        scores = self._points @ weights / length
        errors = expit((signed.margin - scores) / width)
        rates = np.add.reduceat(errors, signed.starts) / signed.sizes

        risks = np.empty(2)
        by_log_tilt = np.empty(2)
        by_rate = np.empty(len(rates))
        for k, part in enumerate(signed.parts):
            tilt = np.exp(variables[k - 2])
            gain = np.expm1(tilt)
            totals = 1 + rates[part] * gain
            risks[k] = (signed.budgets[k] + np.log(totals).mean()) / tilt
            by_log_tilt[k] = (rates[part] * (gain + 1) / totals).mean() - risks[k]
            by_rate[part] = gain / (totals * tilt * signed.clouds[k])

        value = RISK_SMOOTHING * np.logaddexp(*risks / RISK_SMOOTHING)
        shares = np.exp((risks - value) / RISK_SMOOTHING)
        by_error = (by_rate * shares[signed.hypothesis] / signed.sizes)[signed.cloud_of]
        by_score = -by_error * errors * (1 - errors) / width
        radial = (by_score @ scores) * self._lengths**2 * weights / length
        gradient = (by_score @ self._points - radial) / length
        return float(value), np.append(gradient, shares * by_log_tilt)


def _repair(signed: SignedDraws, theta: Array) -> Iterator[None]:
    """Make further draws right, for as long as those that are right can stay so."""
    scores = signed.points @ theta
    right = scores >= signed.margin
    hint = np.empty(0, int)
    wrong = np.flatnonzero(~right)
    for draw in wrong[np.argsort(-scores[wrong])][:REPAIRS]:
        if right[draw]:
            continue
        wanted = right.copy()
        wanted[draw] = True
        try:
            nearest = signed.settle(wanted, np.append(hint, draw))
        except Undecided:
            continue
        hint = nearest.support
        if nearest.separable:
            signed.offer(nearest.theta)
            right = signed.points @ nearest.theta >= signed.margin
    yield
