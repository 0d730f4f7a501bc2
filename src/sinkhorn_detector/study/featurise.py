"""The clouds' features for one data set and epsilon, which every radius and solver shares."""

from typing import Any

import numpy as np

from ..features.feature_map import FeatureMap, fit_feature_map
from ..limits import check_clouds
from ..problem import Array
from ..splits import by_class
from .cases import Training, read_cases
from .store import array_writer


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


def featurise(settings: dict[str, Any], train_path: str, output: str) -> None:
    with array_writer(output) as write:
        for case in read_cases(train_path):
            if case.can_validate:
                training, held, labels = case.halves()
                random = case.random(settings, "tuning draws")
                feature_map, clouds = clouds_of(training, settings["options"], random)
                arrays = {"h1": clouds[0], "h2": clouds[1], "held": feature_map.transform(held)}
                for field, values in arrays.items():
                    write(f"{case.name}/{field}", values.astype(np.float32))
                write(f"{case.name}/labels", labels)
