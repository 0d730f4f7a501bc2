"""Two noisy half circles, of the shape of scikit-learn's, at random angles."""

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, generated


def sampler(spec: Spec, files: list[str]) -> Sampler:
    def make(labels: Array, random: np.random.Generator) -> Array:
        angles = random.uniform(0, np.pi, len(labels))
        arc = np.column_stack([np.cos(angles), np.sin(angles)])
        centres = np.where(labels[:, None] == 0, arc, np.array([1.0, 0.5]) - arc)
        return centres + spec.get("noise", 0.25) * random.standard_normal(arc.shape)

    return generated(make, spec["test_size"])
