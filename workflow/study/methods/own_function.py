"""A user's function ``fit(training, options, random)``, as a method."""

from copy import deepcopy
from dataclasses import replace

import numpy as np

from ..training import Training
from ..user_code import load
from .base import Classifier, Options
from .guarded import GuardedScores, guarded
from .parameters import parameters_at


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    function = load(options["function"])
    # A stream of its own, so that the function meets the trial's stream as it is.
    seed = int(deepcopy(random).integers(2**31))
    with guarded(options["method"], seed):
        fitted = function(deepcopy(training), parameters_at(options), random)
    model = fitted if isinstance(fitted, Classifier) else Classifier(fitted)
    scores = GuardedScores(options["function"], options["method"], seed, model.decision)
    return replace(model, decision=scores)
