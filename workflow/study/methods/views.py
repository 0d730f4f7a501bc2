"""The feature maps that the tuned methods choose among, each named as in "ntk@3"."""

from dataclasses import replace

import numpy as np

from sinkhorn_detector.features.feature_map import FeatureMap, fit_feature_map
from sinkhorn_detector.samples.sample import by_class

from ..training import Training
from .alike import View
from .base import Options

RAW = "raw"


def _feature_map(training: Training, options: Options, random: np.random.Generator) -> FeatureMap:
    """Fit the map, which does not use the labels. The number after the @ is its scale."""
    kind, _, scale = options["features"].partition("@")
    epsilon = options["landmark_epsilon"]
    return fit_feature_map(
        kind,
        by_class(training.rows, training.labels),
        (epsilon, epsilon),
        random,
        size=options["n_features"],
        scale=float(scale) if scale else None,
        image_shape=training.image_shape,
    )


def features_of_rows(training: Training, options: Options, seed: int) -> View:
    """Return the rows or their features, centred and of unit RMS norm, so one grid suits both."""
    if options["features"] == RAW:
        centre = training.rows.mean(axis=0)
        scale = np.sqrt(training.rows.var(axis=0).sum()) or 1.0

        def transform(rows: np.ndarray) -> np.ndarray:
            return (rows - centre) / scale
    else:
        feature_map = _feature_map(training, options, np.random.default_rng(seed))

        def transform(rows: np.ndarray) -> np.ndarray:
            return feature_map.transform(rows)[:, :-1]

    return View(replace(training, rows=transform(training.rows), variants=None), transform)


def features_of_clouds(training: Training, options: Options, seed: int) -> View:
    """Return the same features, with those of each row's cloud as its ``variants``."""
    random = np.random.default_rng(seed)
    feature_map = _feature_map(training, options, random)
    clouds = feature_map.clouds(training.rows, options["epsilon"], options["draws"], random)
    rows = feature_map.transform(training.rows)
    return View(replace(training, rows=rows, variants=clouds), feature_map.transform)
