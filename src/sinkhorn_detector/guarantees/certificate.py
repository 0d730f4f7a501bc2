"""Guarantees over the true Sinkhorn balls.

The worst-case error grows with each cloud's error probability, so simultaneous upper bounds on
those probabilities bound it at every radius.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..core.checks import probability
from ..core.detector import Detector
from ..core.risk import worst_case_probability
from .draws import draws_per_cloud
from .tail_bounds import CloudBounds, cloud_bounds

# A bound that prints as 1.000.
VACUOUS = 0.999


@dataclass(frozen=True)
class Certificate:
    """Upper bounds on the worst-case type I and type II errors around the training rows.

    They are about noisy copies of those rows, not about new data: see :class:`ErrorBounds`.

    Attributes
    ----------
    type1 : float
        The most that noisy H1 rows are called H2.
    type2 : float
        The most that noisy H2 rows are called H1.
    confidence : float
        The probability with which both hold, over the draws of the noise.
    vacuous : bool
        Whether either bound is as good as 1.
    reason : str
        Why it is, or else empty.
    """

    type1: float
    type2: float
    confidence: float
    vacuous: bool
    reason: str


@dataclass(frozen=True)
class RiskCurve:
    """The certificate's bounds at each radius.

    Attributes
    ----------
    radius : array
        The radii that were asked for.
    type1 : array
        The bound on the type I error at each.
    type2 : array
        The bound on the type II error at each.
    confidence : float
        The probability with which all of them hold.
    """

    radius: Array
    type1: Array
    type2: Array
    confidence: float


def _bounds(
    detector: Detector, confidence: float, draws: int | None, random: np.random.Generator
) -> list[CloudBounds]:
    probability("confidence", confidence, 0.95)
    return [
        cloud_bounds(detector, k, draws_per_cloud(detector, k, draws), (1 - confidence) / 2, random)
        for k in range(2)
    ]


def _risk(bounds: CloudBounds, budget: float) -> float:
    # The risk is concave in the probabilities, so equal ones with the same mean are the worst.
    pooled = np.array([min(bounds.mean, 0.0)])
    return min(worst_case_probability(log, budget).value for log in (bounds.each, pooled))


def certify(
    detector: Detector, confidence: float, draws: int | None, random: np.random.Generator
) -> Certificate:
    risks = []
    reasons = []
    for k, bounds in enumerate(_bounds(detector, confidence, draws, random)):
        budget = detector.budgets[k]
        risks.append(_risk(bounds, budget))
        if risks[-1] < VACUOUS:
            continue
        opening = f"the type {'I' * (k + 1)} bound is vacuous: radius/epsilon is {budget:.3g}"
        if worst_case_probability(bounds.estimate, budget).value >= VACUOUS:
            reasons.append(
                f"{opening}, enough to move every cloud across the boundary; lower the radius"
            )
        else:
            reasons.append(
                f"{opening}, and the clouds' error probabilities are proven no lower than "
                f"exp({bounds.each.mean():.3g}) on average; lower the radius, use more draws, "
                "or use linear features"
            )
    return Certificate(risks[0], risks[1], confidence, bool(reasons), ". ".join(reasons))


def risk_curve(
    detector: Detector,
    radii: ArrayLike | None,
    confidence: float,
    draws: int | None,
    random: np.random.Generator,
) -> RiskCurve:
    if radii is None:
        low = min(detector.epsilon) * 1e-3
        high = max(10 * max(detector.epsilon), 3 * max(detector.radius))
        radii = np.geomspace(low, high, 41)
    radius = np.atleast_1d(np.asarray(radii, dtype=float))
    if radius.ndim != 1 or not (np.isfinite(radius) & (radius >= 0)).all():
        raise ValueError("radii must be a list of finite numbers, none below 0")
    type1, type2 = (
        np.array([_risk(bounds, value / epsilon) for value in radius])
        for bounds, epsilon in zip(
            _bounds(detector, confidence, draws, random), detector.epsilon, strict=True
        )
    )
    return RiskCurve(radius, type1, type2, confidence)
