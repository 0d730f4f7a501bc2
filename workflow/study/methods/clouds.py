"""The features of a training sample's clouds, at one point of the paper's grid."""

from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.checks import positive_pair
from sinkhorn_detector.features.feature_map import FeatureMap, fit_feature_map
from sinkhorn_detector.limits import check_clouds
from sinkhorn_detector.samples.sample import by_class

from ..training import Training


def clouds_of(
    training: Training, options: dict[str, Any], random: np.random.Generator
) -> tuple[FeatureMap, list[Array]]:
    """Fit the feature map, and return it with the features of each class's draws."""
    check_clouds(len(training.rows), options["draws"], options["n_features"])
    samples = by_class(training.rows, training.labels)
    epsilon = positive_pair("epsilon", options["epsilon"])
    feature_map = fit_feature_map(
        options["features"],
        samples,
        epsilon,
        random,
        size=options["n_features"],
        scale=None if options["feature_scale"] == "auto" else options["feature_scale"],
        image_shape=training.image_shape,
    )
    clouds = [feature_map.clouds(samples[k], epsilon[k], options["draws"], random) for k in (0, 1)]
    return feature_map, clouds
