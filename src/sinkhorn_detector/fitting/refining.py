"""Going on from the solver's answer, to lower the risk over the true Sinkhorn balls.

The sampled problem sees no tail below 1 / draws. The true risk depends on each cloud's error
probability q, which is smooth in theta: in closed form for linear features, and otherwise from
weighted draws that are aimed at the boundary and redrawn as theta moves. Descending on it is a
local method, and proves nothing about the optimum.

A certificate that counts errors cannot prove a q below about 1 / draws, so lowering such a q is
effort lost. One descent is therefore on what counting would prove, and one on q itself, for where
the certificate's other bounds see further.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, log_expit, log_ndtr, logsumexp, softmax

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import SIGNS, flat
from ..core.risk import worst_case_probability
from ..guarantees.certificate import certify
from ..guarantees.draws import draws_per_cloud
from ..guarantees.mean_bounds import upper_rate
from ..guarantees.tail_bounds import cloud_failure
from ..solvers.base import unit

# log q of each cloud at theta, and the function that takes a gradient in log q to one in theta.
Tails = Callable[[Array], tuple[Array, Callable[[Array], Array]]]

# The larger of the two risks is rounded off over about this difference.
SOFTNESS = 0.003
# Linear features are descended from each of these multiples of the noise downwards: wider clouds
# smooth away poor local minima.
WIDENINGS = ((1,), (2, 1), (6, 3, 1.5, 1))
# A draw's error is smoothed over these shares of its cloud's spread of scores, round by round.
SMOOTHINGS = (0.6, 0.4, 0.3, 0.2)
# Draws of each class in a round; clouds that get them; and steps before they go stale.
ROUND_DRAWS = 6000
MAX_CLOUDS = 500
ROUND_STEPS = 40
# The farthest that draws are aimed, in standard deviations.
MAX_AIM = 4.0
LINEAR_STEPS = 300
# Of the certificate that judges the candidates.
CONFIDENCE = 0.95


def refine(detector: Detector, random: np.random.Generator) -> Detector:
    """Return the refined detector if its certificate on fresh draws is lower, or else this one."""
    if detector.linear_distances(0) is None:
        thetas = [_descend_on_draws(detector, counted, random) for counted in (True, False)]
    else:
        thetas = [_descend_in_closed_form(detector, widths) for widths in WIDENINGS]
    seed = random.integers(2**63)

    def bound(candidate: Detector) -> float:
        certificate = certify(candidate, CONFIDENCE, None, np.random.default_rng(seed))
        return max(certificate.type1, certificate.type2)

    return min([detector, *(replace(detector, theta=theta) for theta in thetas)], key=bound)


def _risk(log_errors: Array, budget: float) -> tuple[float, Array]:
    """Return the worst-case error and its gradient in log q.

    Past 1 it goes on rising, to show a way.
    """
    value, tilted, tilt = worst_case_probability(np.minimum(log_errors, -1e-12), budget)
    count = len(log_errors)
    if tilt == np.inf:
        return 2 + log_errors.mean() / budget, np.full(count, 1 / (count * budget))
    return value, tilted * (-np.expm1(-tilt) / tilt if tilt else 1.0) / count


def _descend(theta: Array, tails: list[Tails], budgets: Array, steps: int) -> Array:
    def objective(point: Array) -> tuple[float, Array]:
        risks = []
        gradients = []
        for class_tails, budget in zip(tails, budgets, strict=True):
            log_errors, pull_back = class_tails(point)
            risk, gradient = _risk(log_errors, budget)
            risks.append(risk / SOFTNESS)
            gradients.append(pull_back(gradient))
        return SOFTNESS * logsumexp(risks), softmax(risks) @ np.array(gradients)

    found = minimize(
        objective, unit(theta), jac=True, method="L-BFGS-B", options={"maxiter": steps}
    )
    return unit(found.x) if np.isfinite(found.x).all() else theta


def _descend_in_closed_form(detector: Detector, widenings: tuple[float, ...]) -> Array:
    feature_map = detector.feature_map
    theta = detector.theta
    slopes = np.transpose([feature_map.slope(axis) for axis in np.eye(len(theta))])
    metric = slopes.T @ slopes

    def tails(k: int, widening: float) -> Tails:
        signed = SIGNS[k] * feature_map.transform(detector.samples[k])
        signed /= widening * np.sqrt(detector.epsilon[k])

        def at(point: Array) -> tuple[Array, Callable[[Array], Array]]:
            length = np.sqrt(point @ metric @ point) + 1e-300
            distances = np.clip(signed @ point / length, -1e4, 1e4)
            log_errors = log_ndtr(-distances)
            hazard = np.exp(-(distances**2) / 2 - log_errors) / np.sqrt(2 * np.pi)

            def pull_back(gradient: Array) -> Array:
                weights = -gradient * hazard
                return (
                    weights @ signed - (weights @ distances) * (metric @ point) / length
                ) / length

            return log_errors, pull_back

        return at

    for widening in widenings:
        theta = _descend(
            theta, [tails(k, widening) for k in (0, 1)], detector.budgets, LINEAR_STEPS
        )
    return theta


def _descend_on_draws(detector: Detector, counted: bool, random: np.random.Generator) -> Array:
    centres = [rows[random.permutation(len(rows))[:MAX_CLOUDS]] for rows in detector.samples]
    theta = unit(detector.theta)
    for smoothing in SMOOTHINGS:
        current = replace(detector, theta=theta)
        tails = [_aimed_tails(current, k, centres[k], smoothing, random) for k in (0, 1)]
        if counted:
            tails = [_as_counted(tails[k], _log_resolution(detector, k)) for k in (0, 1)]
        theta = _descend(theta, tails, detector.budgets, ROUND_STEPS)
    return theta


def _log_resolution(detector: Detector, k: int) -> float:
    """Return the certificate's bound on a cloud in which no draw errs."""
    failure = cloud_failure((1 - CONFIDENCE) / 2, len(detector.samples[k]))
    return float(np.log(upper_rate(0, draws_per_cloud(detector, k, None), failure)))


def _as_counted(tails: Tails, log_resolution: float) -> Tails:
    """Approximate the bound that counting gives, by q + sqrt(2 q r) + r at the resolution r."""

    def at(point: Array) -> tuple[Array, Callable[[Array], Array]]:
        log_errors, pull_back = tails(point)
        log_spread = (np.log(2) + log_errors + log_resolution) / 2
        log_bounds = np.logaddexp(np.logaddexp(log_errors, log_spread), log_resolution)
        slopes = np.exp(log_errors - log_bounds) + np.exp(log_spread - log_bounds) / 2
        return log_bounds, lambda gradient: pull_back(gradient * slopes)

    return at


def _aimed_tails(
    detector: Detector, k: int, centres: Array, smoothing: float, random: np.random.Generator
) -> Tails:
    """Estimate each cloud's error probability by importance sampling.

    Half of each cloud's draws are plain, and show the way to the boundary for the other half.
    """
    half = max(ROUND_DRAWS // (2 * len(centres)), 8)
    spread = np.sqrt(detector.epsilon[k])
    clouds = []
    weights = []
    for centre in centres:
        noise = random.standard_normal((2 * half, len(centre)))
        plain = SIGNS[k] * detector.feature_map.transform(centre + spread * noise[:half])
        scores = plain @ detector.theta
        distance = np.clip(scores.mean() / (scores.std() + 1e-300), 0, MAX_AIM)
        aim = -distance * unit((scores - scores.mean()) @ noise[:half])
        noise[half:] += aim
        aimed = SIGNS[k] * detector.feature_map.transform(centre + spread * noise[half:])
        clouds.append(np.vstack([plain, aimed]))
        # The plain density over that of the even mixture, for each of the 2 half draws.
        weights.append(-np.logaddexp(0, noise @ aim - aim @ aim / 2) - np.log(half))
    features = np.array(clouds)
    log_weights = np.array(weights)
    within = flat(features[:, :half] - features[:, :half].mean(axis=1, keepdims=True))
    metric = smoothing**2 * within.T @ within / len(within)

    def at(point: Array) -> tuple[Array, Callable[[Array], Array]]:
        width = np.sqrt(point @ metric @ point) + 1e-300
        # The logistic function is within 0.01 of the normal one at this slope.
        scores = 1.7 * features @ point / width
        terms = log_weights + log_expit(-scores)
        log_errors = logsumexp(terms, axis=1)

        def pull_back(gradient: Array) -> Array:
            slopes = -gradient[:, None] * np.exp(terms - log_errors[:, None]) * expit(scores)
            along = np.vdot(slopes, scores) * (metric @ point) / width
            return (1.7 * slopes.ravel() @ flat(features) - along) / width

        return log_errors, pull_back

    return at
