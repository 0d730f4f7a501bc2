"""A fitted detector, with all that its certificate needs."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..features.feature_map import FeatureMap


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
        """Return the scores -T(x), which are positive for H2."""
        return -self.feature_map.score(rows / self.units, self.theta)

    @property
    def budgets(self) -> Array:
        """The adversary's mean KL divergence under each hypothesis."""
        return np.divide(self.radius, self.epsilon)

    def shifted(self, threshold: float) -> "Detector":
        """Return the detector whose scores are lower by ``threshold``.

        The last feature is constant, so only its weight changes.
        """
        return replace(self, theta=np.append(self.theta[:-1], self.theta[-1] + threshold))

    def is_error(self, k: int, points: Array) -> Array:
        """Return whether the detector misjudges points of hypothesis k, given in its own units."""
        return (self.feature_map.score(points, self.theta) < 0) == (k == 0)

    def linear_distances(self, k: int) -> tuple[Array, Array] | None:
        """Return each sample's distance from the boundary, and the boundary's unit normal.

        The normal points to the side on which hypothesis k is called.

        Distances are in standard deviations of the cloud, and negative on the wrong side. The
        result is None unless the features are linear.
        """
        slope = self.feature_map.slope(self.theta)
        if slope is None or not (length := np.linalg.norm(slope)):
            return None
        sign = 1 - 2 * k
        scores = sign * self.feature_map.score(self.samples[k], self.theta)
        return scores / (length * np.sqrt(self.epsilon[k])), sign * slope / length
