"""Upper bounds on the probability that a cloud's draw is misjudged, on the log scale.

Counting errors cannot see below about 1 / draws, and a large radius is decided far below that.
A Lipschitz constant reaches further, in two ways: in any dimension by Gaussian isoperimetry, and
in up to three by covering space with cells of known sign.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, chdtri, log_ndtr, logsumexp, ndtri

from .draws import fresh_draws
from .problem import Array
from .rule import Rule

# Log probabilities of leaving the ball on which a Lipschitz constant is taken.
ESCAPES = (-20.0, -80.0, -640.0)
COVER_DIMENSIONS = 3
COVER_CELLS = 150_000
COVER_WORK = 2e7
COVER_REACH = 15.0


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
    errors, least = np.zeros(n, int), np.full(n, np.inf)
    for clouds, points in fresh_draws(rule, k, draws, random):
        errors += np.bincount(clouds[rule.is_error(k, points)], minlength=n)
        if witnesses:
            np.minimum.at(least, clouds, sign * witnesses[ESCAPES[0]][0](points))
    each = np.log(upper_rate(errors, draws, failure / (3 * n)))
    # The chance of a score below the least of the draws is bounded like that of an unseen error.
    below = float(upper_rate(0, draws, failure / (3 * n)))
    for escape, (_, constant) in witnesses.items():
        slope = max(constant * spread, 1e-300)
        inside = -ndtri(min(below + np.exp(escape), 1.0))
        far = np.logaddexp(log_ndtr(-(inside + np.minimum(least / slope, 1e6))), escape)
        each = np.minimum(each, np.where(least > 0, far, 0.0))
    if witnesses and dimension <= COVER_DIMENSIONS:
        each = np.minimum(each, _by_cover(rule, k))
    # A sum of unequal Bernoulli variables has lighter tails than the binomial, from one beyond its
    # mean on (Hoeffding 1956); the extra error covers that one.
    mean = float(np.log(upper_rate(int(errors.sum()) + 1, n * draws, failure / 3)))
    with np.errstate(divide="ignore"):
        return CloudBounds(each, mean, np.minimum(np.log(errors / draws), each))


def _log_mass(low: Array, high: Array) -> Array:
    """Of the standard normal between two points, accurate in both tails."""
    flip = low + high > 0
    top, bottom = log_ndtr(np.where(flip, -low, high)), log_ndtr(np.where(flip, -high, low))
    return top + np.log1p(-np.exp(np.minimum(bottom - top, -1e-300)) * (1 - 1e-15))


def _by_cover(rule: Rule, k: int) -> Array:
    """The Gaussian mass of all cells that the Lipschitz constant does not prove right.

    Undecided cells are halved, those that weigh most in some cloud's bound first.
    """
    sample, spread, sign = rule.samples[k], np.sqrt(rule.epsilon[k]), 1 - 2 * k
    n, dimension = sample.shape
    corners = np.array(list(product((-0.5, 0.5), repeat=dimension)))
    low, high = sample.min(axis=0) - COVER_REACH * spread, sample.max(axis=0) + COVER_REACH * spread
    centres, shrink = ((low + high) / 2)[None], np.ones(1)
    half = (high - low) / 2
    # Draws outside the box count as errors.
    settled = np.full(n, np.log(2 * dimension) + log_ndtr(-COVER_REACH))
    most = int(min(COVER_CELLS, COVER_WORK / n))
    open_centres, open_shrink, open_mass = np.empty((0, dimension)), np.empty(0), np.empty((0, n))
    reach = np.linalg.norm(np.abs(centres - rule.feature_map.centre) + half)
    witness = rule.feature_map.witness(rule.theta, float(reach))
    if witness is None or most < 1000:
        return np.zeros(n)
    function, constant = witness
    seen = 0
    while True:
        seen += len(centres)
        scores = sign * function(centres)
        slack = constant * np.linalg.norm(half) * shrink
        unproven = scores <= slack
        centres, shrink, wrong = centres[unproven], shrink[unproven], (scores < -slack)[unproven]
        mass = np.zeros((len(centres), n))
        for axis in range(dimension):
            gap, width = centres[:, axis, None] - sample[:, axis], half[axis] * shrink[:, None]
            mass += _log_mass((gap - width) / spread, (gap + width) / spread)
        settled = logsumexp(np.vstack([settled, mass[wrong]]), axis=0)
        open_centres = np.vstack([open_centres, centres[~wrong]])
        open_shrink = np.append(open_shrink, shrink[~wrong])
        open_mass = np.vstack([open_mass, mass[~wrong]])
        total = logsumexp(np.vstack([settled, open_mass]), axis=0)
        if seen >= most or not len(open_mass):
            return np.minimum(total, 0.0)
        order = np.argsort(-(open_mass - total).max(axis=1))
        split, rest = np.split(order, [max(min(len(order) // 2, most // 30), 64)])
        steps = corners * half * open_shrink[split, None, None]
        centres = (open_centres[split, None] + steps).reshape(-1, dimension)
        shrink = np.repeat(open_shrink[split] / 2, len(corners))
        open_centres, open_shrink, open_mass = (
            open_centres[rest],
            open_shrink[rest],
            open_mass[rest],
        )
