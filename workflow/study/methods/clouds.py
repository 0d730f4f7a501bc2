"""The features of a training sample's clouds, at one epsilon of the paper's grid."""

from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.feature_map import FeatureMap, fit_feature_map
from sinkhorn_detector.fitting.sample import by_class
from sinkhorn_detector.limits import check_clouds

from ..trials import Training


def clouds_of(
    training: Training, options: dict[str, Any], random: np.random.Generator
) -> tuple[FeatureMap, list[Array]]:
    check_clouds(len(training.rows), options["draws"], options["size"])
    samples, epsilon = by_class(training.rows, training.labels), options["epsilon"]
    feature_map = fit_feature_map(
        options["features"],
        samples,
        (epsilon, epsilon),
        random,
        options["size"],
        image_shape=training.image_shape,
    )
    return feature_map, [feature_map.clouds(x, epsilon, options["draws"], random) for x in samples]
