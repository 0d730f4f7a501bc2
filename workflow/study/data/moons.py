"""Two noisy half circles, of the shape of scikit-learn's, at random angles."""

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, generated

NOISE = 0.25


def centres(angles: Array, labels: Array) -> Array:
    """Return the points of each label's half circle at these angles."""
    arc = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.where(labels[:, None] == 0, arc, np.array([1.0, 0.5]) - arc)


def sampler(spec: Spec, files: list[str]) -> Sampler:
    def make(labels: Array, random: np.random.Generator) -> Array:
        points = centres(random.uniform(0, np.pi, len(labels)), labels)
        return points + spec.get("noise", NOISE) * random.standard_normal(points.shape)

    return generated(make, spec["test_size"])
