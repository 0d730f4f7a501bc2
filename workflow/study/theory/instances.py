"""Random problems as the paper poses them: its data, its NTK and its grid."""

from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.problem import Problem
from sinkhorn_detector.features.feature_map import FeatureMap, fit_feature_map
from sinkhorn_detector.samples.sample import by_class

from ..data.base import Sampler
from . import DRAWS

EPSILONS = (0.01, 0.05, 0.1)
RADII = (0.1, 0.5, 1.0)
MIDDLE_EPSILON, MIDDLE_RADIUS = 0.05, 0.5
MOONS_ROWS = 40
# The paper has no margin. This is the study's on moons.
MARGIN = 0.01


def two_samples(sampler: Sampler, size: int, random: np.random.Generator) -> tuple[Array, Array]:
    sample = sampler(size, random)
    return by_class(sample.rows, sample.labels)


class Instance(NamedTuple):
    """Two samples, with the NTK that is fitted to them at one epsilon."""

    samples: tuple[Array, Array]
    epsilon: float
    feature_map: FeatureMap

    @classmethod
    def of(
        cls,
        samples: tuple[Array, Array],
        epsilon: float,
        random: np.random.Generator,
        kind: str = "ntk",
    ) -> "Instance":
        return cls(samples, epsilon, fit_feature_map(kind, samples, (epsilon, epsilon), random))

    def problem(self, radius: float, random: np.random.Generator, draws: int = DRAWS) -> Problem:
        clouds = [self.feature_map.clouds(x, self.epsilon, draws, random) for x in self.samples]
        return Problem(clouds, self.epsilon, radius, MARGIN)
