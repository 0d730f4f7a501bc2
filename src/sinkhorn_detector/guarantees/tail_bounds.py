"""Upper bounds on the probability that a cloud's draw is misjudged, on the log scale.

Let f be the signed score, q = P(f(Y) < 0) for a draw Y ~ N(x, ``spread``^2 I), and N the standard
normal distribution function. Each cloud gets the least of three bounds.

1. Counting. Clopper and Pearson's bound from the ``errors`` among the draws. It cannot see below
   about 1 / draws, and a large radius is decided far below that.

2. Isoperimetry. Let f be ``constant``-Lipschitz on a ball that Y leaves with probability at most
   e^``escape``. Take a ``level`` > 0 with P(f(Y) < level) <= ``below``. Then the set A of points in
   the ball with f >= level has mass at least 1 - below - e^escape = N(``inside``). Every error in
   the ball is at least level / constant from A, which is ``further`` standard deviations. By
   Gaussian isoperimetry, that neighbourhood of A has mass N(inside + further) or more, so

       q <= N(-(inside + further)) + e^escape.

   Two levels have a known ``below``: the least score of the draws, since P(f(Y) < least) is at
   most the bound for no errors; and the sample's own score, by counting the draws under it.

3. In up to three dimensions, a cover of space by cells of known sign, which needs no draws.

Three random statements are made of each of the n clouds, at ``failure`` / 4n each, and one of
their mean, at ``failure`` / 4. By the union bound all hold together.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, log_ndtr, logsumexp, ndtri

from ..arrays import Array
from ..core.detector import Detector
from .cover import cover
from .draws import fresh_draws
from .mean_bounds import upper_rate

# Log probabilities of leaving the ball on which a Lipschitz constant is taken.
LOG_ESCAPE_PROBABILITIES = (-20.0, -80.0, -640.0)


class CloudBounds(NamedTuple):
    each: Array
    # A bound on the mean over clouds, which needs no union over them.
    mean: float
    estimate: Array


def cloud_failure(failure: float, clouds: int) -> float:
    """Return the share of the failure probability that each statement about one cloud may use."""
    return failure / (4 * clouds)


def cloud_bounds(
    detector: Detector, k: int, draws: int, failure: float, random: np.random.Generator
) -> CloudBounds:
    """Bound the error probability of each cloud.

    All the bounds hold together, except with probability ``failure``.
    """
    if (linear := detector.linear_distances(k)) is not None:
        exact = log_ndtr(-linear[0])
        return CloudBounds(exact, float(logsumexp(exact) - np.log(len(exact))), exact)
    sample = detector.samples[k]
    spread = np.sqrt(detector.epsilon[k])
    sign = 1 - 2 * k
    n, dimension = sample.shape
    offset = float(np.linalg.norm(sample - detector.feature_map.centre, axis=1).max())
    lipschitz = {
        escape: lipschitz_bound
        for escape in LOG_ESCAPE_PROBABILITIES
        if (
            lipschitz_bound := detector.feature_map.lipschitz_bound(
                detector.theta, offset + spread * np.sqrt(chdtri(dimension, np.exp(escape)))
            )
        )
    }
    errors = np.zeros(n, int)
    lower = np.zeros(n, int)
    least = np.full(n, np.inf)
    function = lipschitz[LOG_ESCAPE_PROBABILITIES[0]][0] if lipschitz else None
    centre_scores = sign * function(sample) if function else least
    for clouds, points in fresh_draws(detector, k, draws, random):
        scores = sign * function(points) if function else np.zeros(len(points))
        # The function has the score's sign, unless it has underflowed.
        wrong = scores < 0
        wrong[scores == 0] = detector.is_error(k, points[scores == 0])
        errors += np.bincount(clouds[wrong], minlength=n)
        if function:
            np.minimum.at(least, clouds, scores)
            lower += np.bincount(clouds[scores < centre_scores[clouds]], minlength=n)
    share = cloud_failure(failure, n)
    each = np.log(upper_rate(errors, draws, share))
    # Two scores with a known chance of a lower one: the least of the draws, which suits a loose
    # constant, and the sample's own, which suits a tight one.
    levels = (
        (least, upper_rate(0, draws, share)),
        (centre_scores, upper_rate(lower, draws, share)),
    )
    for (escape, (_, constant)), (level, below) in product(lipschitz.items(), levels):
        inside = -ndtri(np.minimum(below + np.exp(escape), 1.0))
        further = np.minimum(level / max(constant * spread, 1e-200), 1e6)
        far = np.logaddexp(log_ndtr(-(inside + further)), escape)
        each = np.minimum(each, np.where(level > 0, far, 0.0))
    if lipschitz and (covered := cover(detector, k)):
        each = np.minimum(each, covered.bound)
    # A sum of unequal Bernoulli variables has lighter tails than the binomial, from one beyond its
    # mean on (Hoeffding 1956); the extra error covers that one.
    mean = float(np.log(upper_rate(int(errors.sum()) + 1, n * draws, failure / 4)))
    with np.errstate(divide="ignore"):
        return CloudBounds(each, mean, np.minimum(np.log(errors / draws), each))
