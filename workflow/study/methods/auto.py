"""The library's estimator with its defaults."""

import numpy as np

from sinkhorn_detector.estimator import SinkhornDetector

from ..trials import Training
from .base import Model, Options


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    seed = int(random.integers(2**31))
    detector = SinkhornDetector(image_shape=training.image_shape, random_state=seed)
    solution = detector.fit(training.rows, training.labels, training.groups).solution_
    chosen = {
        "features": detector.features_,
        "scale": detector.feature_scale_,
        "margin": f"{detector.margin_:.3g}",
    }
    return Model(
        detector.decision_function,
        solution.status,
        solution.value,
        solution.lower_bound,
        chosen=chosen,
    )
