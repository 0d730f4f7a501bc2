"""One way to train, with nothing left open."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from ..arrays import Array
from ..core.problem import flat
from ..features.feature_map import FeatureMap, fit_feature_map
from ..samples.sample import Sample, by_class
from .settings import Settings


class Threshold(Enum):
    """Where the held-out scores come from that balance it."""

    LEAVE_ONE_OUT = "leave-one-out"
    FOLDS = "folds"


@dataclass(frozen=True, eq=False)
class Plan:
    """Its methods take samples that are divided by ``units`` already."""

    settings: Settings
    units: Array
    # What standardises the columns for the feature map, where ``units`` are the user's own.
    stretch: float | Array
    features: str
    scale: float | None
    epsilon: tuple[float, float]
    radius: tuple[float, float]
    draws: int
    # Without a margin, its share of the widest useful one.
    margin: float | None
    margin_share: float
    threshold: Threshold
    # Whether the clouds are wide enough to stand in for the rows.
    noisy: bool
    # Whether one unsupervised feature map is reused across the folds.
    shares_map: bool
    # False only in the folds of a detector whose own landmarks are rows.
    hides_rows: bool = True

    def feature_map(self, sample: Sample, random: np.random.Generator) -> FeatureMap:
        samples = by_class(sample.rows, sample.labels)
        epsilon = self.epsilon
        if sample.variants is not None:
            first, second = map(flat, by_class(sample.variants, sample.labels))
            samples = (first, second)
            epsilon = (0.0, 0.0)
        return fit_feature_map(
            self.features,
            samples,
            epsilon,
            random,
            size=self.settings.size,
            scale=self.scale,
            image_shape=self.settings.image_shape,
            stretch=self.stretch,
            noisy=self.noisy,
            hides_rows=self.hides_rows,
        )

    def clouds(
        self, feature_map: FeatureMap, sample: Sample, draws: int, random: np.random.Generator
    ) -> tuple[Array, Array]:
        first, second = (
            self._features(feature_map, sample.of_class(k), self.epsilon[k], draws, random)
            for k in (0, 1)
        )
        return first, second

    def as_tested(
        self, feature_map: FeatureMap, sample: Sample, draws: int, random: np.random.Generator
    ) -> Array:
        """Return the features of these rows as new data would bring them, under any drift.

        The result has the shape (n, draws, D).
        """
        if self.settings.drift is None and sample.variants is None:
            return feature_map.transform(sample.rows)[:, None]
        return self._features(feature_map, sample, max(self.epsilon), draws, random)

    def _features(
        self,
        feature_map: FeatureMap,
        sample: Sample,
        epsilon: float,
        draws: int,
        random: np.random.Generator,
    ) -> Array:
        if sample.variants is not None:
            shape = sample.variants.shape[:2]
            return feature_map.transform(flat(sample.variants)).reshape(*shape, -1)
        # Stated units and a drift are meant as they are.
        on_log_scale = not self.settings.in_data_units and self.settings.drift is None
        return feature_map.clouds(sample.rows, epsilon, draws, random, on_log_scale)
