"""For added methods that are written as ``learn(rows, labels, point) -> scores of new rows``."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from sinkhorn_detector.arrays import Array

from ..features.settings import RAW
from ..training import Training
from ..tuning.estimators import Estimator
from ..tuning.refit import Rules, tuned_here
from ..tuning.search import Folds, Search
from .base import Classifier, Options, loss_weight

Function = Callable[[Array], Array]
Learner = Callable[[Array, Array, Options], Function]


def tuned_alike(
    learn: Learner, training: Training, options: Options, random: np.random.Generator
) -> Classifier:
    """Fit the learner at the grid point that the workflow has put in ``options``."""
    point = {name: options[name] for name in options["grid_settings"]}
    if "C" in point:
        point["C"] = loss_weight(options)
    return Classifier(learn(training.rows, training.labels, point))


def cross_validated(
    learn: Learner,
    grid: Sequence[Options],
    training: Training,
    tuning_rows: int,
    random: np.random.Generator,
) -> Classifier:
    """Tune the learner within its own job, as the comparison "standard" would on the raw rows."""
    options = {"grid_settings": list(grid[0]), "takes_features": True}
    estimator = Estimator(partial(tuned_alike, learn), options)
    search = Search(training, random, Folds(count=5, rows=tuning_rows))
    points = [{"features": RAW, **point} for point in grid]
    return tuned_here(search, estimator, points, Rules("smoothed", "tuning-folds")).model
