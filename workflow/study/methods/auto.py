"""Our detector with its defaults, and with parts of it taken away."""

import warnings
from dataclasses import replace

import numpy as np

from sinkhorn_detector.fitting import model as fitted
from sinkhorn_detector.fitting.sample import sample_of
from sinkhorn_detector.fitting.settings import DEFAULTS, checked_settings
from sinkhorn_detector.fitting.training import train

from ..trials import Training
from .base import Model, Options


def default_fit(training: Training, options: Options, random: np.random.Generator) -> fitted.Model:
    """What ``SinkhornDetector().fit`` does, its check against chance included, but in silence."""
    name, drift = options["method"], options["noise"] if "drift" in options["method"] else None
    parameters = {**DEFAULTS, "image_shape": training.image_shape, "drift": drift}
    given = checked_settings(parameters, training.rows)
    given = replace(given, with_ball="radius-0" not in name, with_clouds="no-clouds" not in name)
    sample = sample_of(training.rows, training.labels, training.groups)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return train(given, parameters, int(random.integers(2**31)), sample, checked=True)


def fit(training: Training, options: Options, random: np.random.Generator) -> Model:
    model = default_fit(training, options, random)
    solution = model.solution
    chosen = {"features": model.features, "scale": model.feature_scale}
    return Model(
        model.detector.decision,
        solution.status,
        solution.value,
        solution.lower_bound,
        chosen={**chosen, "margin": f"{model.margin:.3g}"},
    )
