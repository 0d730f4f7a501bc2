"""Trying every support, for problems with few features.

There conflicts are short and countless, and their linear program proves little. But the widest
separator of any set of draws points at the nearest point of their hull, which lies in the affine
hull of at most D of them. So an optimum is among the nearest points of all such supports.
"""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb

import numpy as np

from ...arrays import Array
from .conflicts import SignedDraws

# Supports times draws: about two seconds.
MAX_SCORES = 3e7
BATCH = 4096
# So many directions are scored in the time of one test of separability.
DIRECTIONS_PER_STEP = 16
# A score this near the margin, relative to the longest draw, counts as right in the lower bound.
LENIENCE = 1e-7


def is_affordable(signed: SignedDraws) -> bool:
    count, size = signed.points.shape
    return size < count and count * sum(comb(count, i + 1) for i in range(size)) <= MAX_SCORES


def lower_bounds(signed: SignedDraws) -> Iterator[float]:
    """Offer the best of these detectors. Yield 0 between batches, and the bound at the end."""
    points = signed.points
    least = signed.value
    margin = signed.margin - LENIENCE * np.linalg.norm(points, axis=1).max()
    for thetas in _directions(points):
        counts = np.add.reduceat(thetas @ points.T < margin, signed.starts, axis=1, dtype=int)
        floors = np.zeros(len(counts))
        for k, part in enumerate(signed.parts):
            by_erring = np.array([signed.least_risk(k, i) for i in range(signed.clouds[k] + 1)])
            floors = np.maximum(floors, by_erring[(counts[:, part] > 0).sum(axis=1)])
            floors = np.maximum(floors, counts[:, part].mean(axis=1) / signed.draws[k])
        for i in np.argsort(floors):
            if floors[i] >= signed.value:
                break
            if (risk := signed.objective(counts[i])) < signed.value:
                least = min(least, risk)
                signed.offer(thetas[i])
        signed.clock.spend(len(thetas) // DIRECTIONS_PER_STEP)
        yield 0.0
    yield min(least, signed.value)


def _directions(points: Array) -> Iterator[Array]:
    for size in range(1, points.shape[1] + 1):
        supports = combinations(range(len(points)), size)
        while batch := list(islice(supports, BATCH)):
            # The shortest vector that gives all of a support the same score.
            thetas = np.linalg.pinv(points[np.array(batch)]).sum(axis=2)
            lengths = np.linalg.norm(thetas, axis=1)
            yield thetas[lengths > 0] / lengths[lengths > 0, None]
