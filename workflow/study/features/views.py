"""A training sample as a method sees it: as it is, normalised, or through a feature map."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.checks import positive_pair
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.caching import RowFunction
from sinkhorn_detector.features.feature_map import FeatureMap, fit_feature_map, implementation
from sinkhorn_detector.limits import check_clouds
from sinkhorn_detector.samples.sample import by_class

from ..training import Training
from .cache import digest_of, drawn_once, for_new_rows
from .settings import Settings, feature_map_settings


class View(NamedTuple):
    """The training rows as a method sees them, and the function that shows new rows so."""

    training: Training
    transform: RowFunction
    feature_map: FeatureMap | None = None


def view_at(training: Training, options: Settings, random: np.random.Generator) -> View:
    """Return the view of one grid point."""
    is_offered_maps = bool(options.get("takes_features"))
    return view_of(training, feature_map_settings(options), is_offered_maps, random)


def view_of(
    training: Training,
    settings: Settings | None,
    is_offered_maps: bool,
    random: np.random.Generator,
) -> View:
    """Return the view through a map, if there is one. Only the map "table" uses the labels."""
    if settings:
        return through_map(training, settings, random)
    return _normalised(training, _unchanged) if is_offered_maps else View(training, _unchanged)


def _unchanged(rows: Array) -> Array:
    return rows


def _normalised(training: Training, transform: RowFunction) -> View:
    """Centre the rows and scale them to unit RMS norm, as features are, so one grid suits both."""
    rows = transform(training.rows)
    centre = rows.mean(axis=0)
    scale = np.sqrt(rows.var(axis=0).sum()) or 1.0
    seen = replace(training, rows=(rows - centre) / scale, variants=None)
    return View(seen, lambda new: (transform(new) - centre) / scale)


def through_map(training: Training, settings: Settings, random: np.random.Generator) -> View:
    """Return the features of the rows, and if the settings have "draws", of their clouds too."""
    if settings.get("whole_gradients"):
        network = implementation(IMAGE_FEATURE_MAPS[settings["kind"]])
        state = network.network(training.rows, training.image_shape, random)
        return _normalised(training, partial(network.gradients, state))
    check_clouds(len(training.rows), settings.get("draws", 1), settings["size"])
    samples = by_class(training.rows, training.labels)
    of_the_map = {name: x for name, x in settings.items() if name not in ("epsilon", "draws")}
    source = [digest_of(training.rows, training.labels), training.image_shape, of_the_map]

    def fit_map() -> tuple[FeatureMap, Array]:
        feature_map = fit_feature_map(
            settings["kind"],
            samples,
            positive_pair("epsilon", settings["landmark_epsilon"]),
            random,
            size=settings["size"],
            scale=settings["scale"],
            image_shape=training.image_shape,
        )
        return feature_map, feature_map.transform(training.rows)

    def draw_clouds() -> Array:
        clouds = np.empty((len(training.rows), settings["draws"], feature_map.size))
        for k, epsilon in enumerate(positive_pair("epsilon", settings["epsilon"])):
            clouds[training.labels == k] = feature_map.clouds(
                samples[k], epsilon, settings["draws"], random
            )
        return clouds

    feature_map, rows = drawn_once(source, random, fit_map)
    transform = for_new_rows(feature_map)
    if "draws" not in settings:
        # Only the paper's method takes the constant feature, which is the last.
        seen = replace(training, rows=rows[:, :-1], variants=None)
        return View(seen, lambda new: transform(new)[:, :-1].astype(float), feature_map)
    clouds = drawn_once([source, settings], random, draw_clouds)
    return View(replace(training, rows=rows, variants=clouds), transform, feature_map)
