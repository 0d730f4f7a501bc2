"""The high-dimensional Gaussian mixture: N(+-e, I) against N(+-f, I).

All entries of e are 1, and f has -1 in its second half.
The key ``mean_scale`` multiplies e and f. Below 1, the classes are harder to tell apart.
"""

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, generated

DIMENSION = 100


def _noise(rows: int, columns: int, random: np.random.Generator) -> Array:
    """Return noise whose first columns are the same in any dimension, which pairs a sweep."""
    usual = random.standard_normal((rows, DIMENSION))
    if columns <= DIMENSION:
        return usual[:, :columns]
    return np.hstack([usual, random.spawn(1)[0].standard_normal((columns - DIMENSION, rows)).T])


def sampler(spec: Spec, files: list[str]) -> Sampler:
    columns = spec.get("dimension", DIMENSION)
    halves = np.where(np.arange(columns) < columns / 2, 1.0, -1.0)
    means = spec.get("mean_scale", 1.0) * np.array([np.ones(columns), halves])

    def make(labels: Array, random: np.random.Generator) -> Array:
        centres = means[labels] * random.choice([-1, 1], (len(labels), 1))
        return centres + spec.get("noise", 1.0) * _noise(len(labels), columns, random)

    return generated(make, spec["test_size"])
