"""Our detector with its defaults, and with parts of it taken away."""

from dataclasses import replace

import numpy as np

from sinkhorn_detector.fitting.settings import DEFAULTS, checked_settings
from sinkhorn_detector.fitting.training import train_with

from ..trials import Training
from .base import Model, Options


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    name, seed = options["method"], int(random.integers(2**31))
    parameters = {**DEFAULTS, "image_shape": training.image_shape, "random_state": seed}
    given = checked_settings(parameters, training.rows)
    given = replace(given, with_ball="radius-0" not in name, with_clouds="no-clouds" not in name)
    model = train_with(given, parameters, training.rows, training.labels, training.groups)
    solution = model.solution
    chosen = {"features": model.features, "scale": model.feature_scale}
    return Model(
        model.detector.decision,
        solution.status,
        solution.value,
        solution.lower_bound,
        chosen={**chosen, "margin": f"{model.margin:.3g}"},
    )
