"""The high-dimensional Gaussian mixture: N(+-e, I) against N(+-f, I) in 100 dimensions.

The key ``mean_scale`` multiplies e and f. Below 1, the classes are harder to tell apart.
"""

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, generated

MEANS = np.array([np.ones(100), np.repeat([1.0, -1.0], 50)])


def sampler(spec: Spec, files: list[str]) -> Sampler:
    def make(labels: Array, random: np.random.Generator) -> Array:
        centres = (
            spec.get("mean_scale", 1.0) * MEANS[labels] * random.choice([-1, 1], (len(labels), 1))
        )
        return centres + spec.get("noise", 1.0) * random.standard_normal(centres.shape)

    return generated(make, spec["test_size"])
