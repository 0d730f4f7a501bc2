"""The worst-case error over a Sinkhorn ball around the population, from a sample of it.

With q(x) the error probability of the cloud around x and r = radius / epsilon, every tilt t > 0 has

    W <= r / t + E g_t(q(x)),    g_t(q) = log(1 + q (e^t - 1)) / t,  between 0 and 1.

So for tilts chosen without the sample, a bound on the mean of g_t bounds W.

g_t is concave, so the share of errors among m draws would bias it down. With K errors, the estimate
q' = (K + 1) / (m + 1) does not. For c = e^t - 1 and K* ~ Binomial(m + 1, q), the identity
E[K* h(K* - 1)] = (m + 1) q E h(K) gives c q E[1 / (1 + c q')] = 1 - E[1 / (1 + c K* / (m + 1))].
As K* <= K + 1, that is at most 1 - E[1 / (1 + c q')]; so E[1 / (1 + c q')] <= 1 / (1 + c q), and by
Jensen's inequality E g_t(q') >= g_t(q).
"""

import numpy as np
from scipy.special import log_ndtr

from ..arrays import Array
from ..core.detector import Detector
from .mean_bounds import subject_means, upper_mean

TILTS = np.geomspace(1e-3, 1e3, 61)
# Training rows lie further from the boundary than new ones, and so suggest too large a tilt. A
# second one, this much smaller, guards against that for half of the confidence.
TILT_RETREAT = 3.0
# Each estimate is at least 1 / draws, which must stay small beside a bound.
LEAST_DRAWS = 200
MOST_DRAWS = 1000
# Between those, draws are fewer where rows are many or long.
DRAW_ENTRIES = 500_000


def log_cloud_errors(
    detector: Detector, k: int, rows: Array, noise: Array, random: np.random.Generator
) -> Array:
    """Return log q for each row of hypothesis k, where q is its chance of erring under noise.

    ``noise`` holds the standard deviation in each column.

    The result is exact for linear features. For others it is the logarithm of the estimate q'.
    """
    slope = detector.feature_map.slope(detector.theta)
    if slope is not None and (spread := np.linalg.norm(slope * noise / detector.units)):
        return log_ndtr((1 - 2 * k) * detector.decision(rows) / spread)
    draws = int(np.clip(DRAW_ENTRIES // max(rows.size, 1), LEAST_DRAWS, MOST_DRAWS))
    errors = np.zeros(len(rows))
    for i, row in enumerate(rows):
        drawn = row + noise * random.standard_normal((draws, len(row)))
        errors[i] = np.sum((detector.decision(drawn) > 0) != k)
    return np.log((errors + 1) / (draws + 1))


def tilted_error(log_errors: Array, tilt: float | Array) -> Array:
    return np.logaddexp(0, log_errors + tilt + np.log(-np.expm1(-tilt))) / tilt


def ball_bound(
    log_errors: Array, subjects: Array, pilot: Array, budget: float, failure: float
) -> float:
    """Return a bound on the worst-case error in the ball around the population.

    ``pilot`` holds log q of training rows, which choose the tilts.
    """
    count = len(np.unique(subjects))
    if not count:
        return 1.0
    if budget == 0:
        return upper_mean(subject_means(np.exp(log_errors), subjects), failure)
    # Only a plan, so a normal approximation with the term of an unseen error will do.
    costs = tilted_error(pilot, TILTS[:, None])
    width = -np.log(failure / 2) / count
    means = costs.mean(axis=1)
    planned = budget / TILTS + means + np.sqrt(2 * width * costs.var(axis=1)) - width * means
    best = TILTS[np.argmin(planned)]
    bounds = (
        budget / t + upper_mean(subject_means(tilted_error(log_errors, t), subjects), failure / 2)
        for t in (best, best / TILT_RETREAT)
    )
    return float(min(*bounds, 1.0))
