"""Upper bounds on the probability that a cloud's draw is misjudged, on the log scale.

Counting errors cannot see below about 1 / draws, and a large radius is decided far below that.
A Lipschitz constant reaches further, in two ways: in any dimension by Gaussian isoperimetry, and
in up to three by covering space with cells of known sign.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, chdtri, log_ndtr, logsumexp, ndtri

from .cover import cover
from .draws import fresh_draws
from .problem import Array
from .rule import Rule

# Log probabilities of leaving the ball on which a Lipschitz constant is taken.
ESCAPES = (-20.0, -80.0, -640.0)


class CloudBounds(NamedTuple):
    each: Array
    # A bound on the mean over clouds, which needs no union over them.
    mean: float
    estimate: Array


def upper_rate(errors: Array | int, draws: int, failure: float) -> Array:
    """Clopper and Pearson's one-sided bound."""
    errors = np.asarray(errors)
    bound = 1 - betaincinv(np.maximum(draws - errors, 1), errors + 1, failure)
    return np.where(errors < draws, bound, 1.0)


def cloud_bounds(
    rule: Rule, k: int, draws: int, failure: float, random: np.random.Generator
) -> CloudBounds:
    """All the bounds hold together, except with probability ``failure``."""
    if (linear := rule.linear_distances(k)) is not None:
        exact = log_ndtr(-linear[0])
        return CloudBounds(exact, float(logsumexp(exact) - np.log(len(exact))), exact)
    sample, spread, sign = rule.samples[k], np.sqrt(rule.epsilon[k]), 1 - 2 * k
    n, dimension = sample.shape
    offset = float(np.linalg.norm(sample - rule.feature_map.centre, axis=1).max())
    witnesses = {
        escape: witness
        for escape in ESCAPES
        if (
            witness := rule.feature_map.witness(
                rule.theta, offset + spread * np.sqrt(chdtri(dimension, np.exp(escape)))
            )
        )
    }
    errors, lower, least = np.zeros(n, int), np.zeros(n, int), np.full(n, np.inf)
    function = witnesses[ESCAPES[0]][0] if witnesses else None
    own = sign * function(sample) if function else least
    for clouds, points in fresh_draws(rule, k, draws, random):
        errors += np.bincount(clouds[rule.is_error(k, points)], minlength=n)
        if function:
            scores = sign * function(points)
            np.minimum.at(least, clouds, scores)
            lower += np.bincount(clouds[scores < own[clouds]], minlength=n)
    share = failure / (4 * n)
    each = np.log(upper_rate(errors, draws, share))
    # Two scores with a known chance of a lower one: the least of the draws, which suits a loose
    # constant, and the sample's own, which suits a tight one.
    levels = ((least, upper_rate(0, draws, share)), (own, upper_rate(lower, draws, share)))
    for (escape, (_, constant)), (level, below) in product(witnesses.items(), levels):
        inside = -ndtri(np.minimum(below + np.exp(escape), 1.0))
        further = np.minimum(level / max(constant * spread, 1e-200), 1e6)
        far = np.logaddexp(log_ndtr(-(inside + further)), escape)
        each = np.minimum(each, np.where(level > 0, far, 0.0))
    if witnesses and (covered := cover(rule, k)):
        each = np.minimum(each, covered.bound)
    # A sum of unequal Bernoulli variables has lighter tails than the binomial, from one beyond its
    # mean on (Hoeffding 1956); the extra error covers that one.
    mean = float(np.log(upper_rate(int(errors.sum()) + 1, n * draws, failure / 4)))
    with np.errstate(divide="ignore"):
        return CloudBounds(each, mean, np.minimum(np.log(errors / draws), each))
