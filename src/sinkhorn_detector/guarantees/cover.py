"""Error probabilities in up to three dimensions, by covering space with cells of known sign."""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp

from ..arrays import Array
from ..core.detector import Detector

# The cells needed grow exponentially with the dimension.
MAX_DIMENSIONS = 3
MAX_CELLS = 150_000
# Cells times clouds.
MAX_WORK = 2e7
# Standard deviations of the clouds that the cells span beyond the samples.
REACH = 15.0


class Cover(NamedTuple):
    """Log probabilities of an error in each cloud."""

    bound: Array
    estimate: Array


def _log_mass(low: Array, high: Array) -> Array:
    """Return the log mass of the standard normal between two points, accurately in both tails."""
    flip = low + high > 0
    top = log_ndtr(np.where(flip, -low, high))
    bottom = log_ndtr(np.where(flip, -high, low))
    return top + np.log1p(-np.exp(np.minimum(bottom - top, -1e-300)) * (1 - 1e-15))


def cover(detector: Detector, k: int) -> Cover | None:
    """Return the Gaussian mass of all cells that the Lipschitz constant does not prove right.

    Undecided cells are halved, those that weigh most in some cloud's bound first.
    """
    sample = detector.samples[k]
    spread = np.sqrt(detector.epsilon[k])
    sign = 1 - 2 * k
    n, dimension = sample.shape
    # The constant of the map "table" is too loose for cells to be worth their time.
    if dimension > MAX_DIMENSIONS or detector.feature_map.name == "table":
        return None
    corners = np.array(list(product((-0.5, 0.5), repeat=dimension)))
    low = sample.min(axis=0) - REACH * spread
    high = sample.max(axis=0) + REACH * spread
    centres = ((low + high) / 2)[None]
    shrink = np.ones(1)
    half = (high - low) / 2
    # Draws outside the box count as errors.
    settled = np.full(n, np.log(2 * dimension) + log_ndtr(-REACH))
    most = int(min(MAX_CELLS, MAX_WORK / n))
    open_centres = np.empty((0, dimension))
    open_shrink = np.empty(0)
    open_mass = np.empty((0, n))
    reach = np.linalg.norm(np.abs(centres - detector.feature_map.centre) + half)
    lipschitz_bound = detector.feature_map.lipschitz_bound(detector.theta, float(reach))
    if lipschitz_bound is None or most < 1000:
        return None
    function, constant = lipschitz_bound
    seen = 0
    while True:
        seen += len(centres)
        scores = sign * function(centres)
        slack = constant * np.linalg.norm(half) * shrink
        unproven = scores <= slack
        centres = centres[unproven]
        shrink = shrink[unproven]
        wrong = (scores < -slack)[unproven]
        mass = np.zeros((len(centres), n))
        for axis in range(dimension):
            gap = centres[:, axis, None] - sample[:, axis]
            width = half[axis] * shrink[:, None]
            mass += _log_mass((gap - width) / spread, (gap + width) / spread)
        settled = logsumexp(np.vstack([settled, mass[wrong]]), axis=0)
        open_centres = np.vstack([open_centres, centres[~wrong]])
        open_shrink = np.append(open_shrink, shrink[~wrong])
        open_mass = np.vstack([open_mass, mass[~wrong]])
        total = logsumexp(np.vstack([settled, open_mass]), axis=0)
        if seen >= most or not len(open_mass):
            likely = sign * function(open_centres) < 0
            estimate = logsumexp(np.vstack([settled, open_mass[likely]]), axis=0)
            return Cover(np.minimum(total, 0.0), np.minimum(estimate, 0.0))
        order = np.argsort(-(open_mass - total).max(axis=1))
        split, rest = np.split(order, [max(min(len(order) // 2, most // 30), 64)])
        steps = corners * half * open_shrink[split, None, None]
        centres = (open_centres[split, None] + steps).reshape(-1, dimension)
        shrink = np.repeat(open_shrink[split] / 2, len(corners))
        open_centres = open_centres[rest]
        open_shrink = open_shrink[rest]
        open_mass = open_mass[rest]
