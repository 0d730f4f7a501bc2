"""A fitted decision detector, with all that its certificate needs."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..features.feature_map import FeatureMap

# Of each class: enough for the order of magnitude of a column.
MAGNITUDE_ROWS = 200


@dataclass
class Detector:
    """Rows are divided by ``units`` first; ``samples`` and ``epsilon`` are in that space."""

    feature_map: FeatureMap
    theta: Array
    units: Array
    samples: tuple[Array, Array]
    epsilon: tuple[float, float]
    radius: tuple[float, float]

    def decision(self, rows: Array) -> Array:
        """-T(x): positive for H2."""
        return -self.feature_map.score(rows / self.units, self.theta)

    @property
    def budgets(self) -> Array:
        """The adversary's mean KL divergence under each hypothesis."""
        return np.divide(self.radius, self.epsilon)

    @cached_property
    def ranges(self) -> tuple[Array, Array]:
        """Each column's lowest and highest training value."""
        low = np.minimum(*(rows.min(axis=0) for rows in self.samples))
        return low * self.units, np.maximum(*(x.max(axis=0) for x in self.samples)) * self.units

    @cached_property
    def magnitudes(self) -> Array:
        """Each column's median size, zeros aside, in the class where that is less."""
        medians = []
        for rows in self.samples:
            sizes = np.ma.masked_equal(np.abs(rows[:: len(rows) // MAGNITUDE_ROWS + 1]), 0)
            medians.append(np.ma.median(sizes, axis=0).filled(0))
        return np.minimum(*medians) * self.units

    def shifted(self, threshold: float) -> "Detector":
        """The detector whose scores are lower by ``threshold``; the last feature is constant."""
        return replace(self, theta=np.append(self.theta[:-1], self.theta[-1] + threshold))

    def is_error(self, k: int, points: Array) -> Array:
        """Whether the detector misjudges points of hypothesis k, given in its own units."""
        return (self.feature_map.score(points, self.theta) < 0) == (k == 0)

    def linear_distances(self, k: int) -> tuple[Array, Array] | None:
        """For linear features: each sample's distance from the boundary in standard deviations
        of its cloud (negative on the wrong side), and the unit normal towards the right side."""
        slope = self.feature_map.slope(self.theta)
        if slope is None or not (length := np.linalg.norm(slope)):
            return None
        sign = 1 - 2 * k
        scores = sign * self.feature_map.score(self.samples[k], self.theta)
        return scores / (length * np.sqrt(self.epsilon[k])), sign * slope / length
