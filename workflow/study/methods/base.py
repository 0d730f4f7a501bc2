"""What a method returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import clock
from sinkhorn_detector.samples.sample import capped

from ..training import Training

Options = dict[str, Any]


@dataclass
class Classifier:
    # Scores of prepared rows, positive for H2.
    decision: Callable[[Array], Array]
    status: str = ""
    value: float | None = None
    lower_bound: float | None = None
    rows_used: int | None = None
    chosen: Options = field(default_factory=dict)
    # The time of one fit on all the rows at the chosen settings, features included. The rest of a
    # method's time counts as tuning. With None, all of it counts as that fit.
    fit_seconds: float | None = None
    # For the paper's method, the weights of the features. The scores are -features @ theta.
    theta: Array | None = None
    # For a method that is fitted on a subsample, the indices of those rows.
    subsample: Array | None = None


Fit = TypeVar("Fit", bound=Classifier)


def timed(fit: Callable[[], Fit]) -> Fit:
    """Run a method's final fit, and record its time."""
    start = clock()
    model = fit()
    return replace(model, fit_seconds=clock() - start)


def subsample(training: Training, most: int, random: np.random.Generator) -> Array:
    """Return the indices of at most half of ``most`` rows of each class."""
    return capped(np.arange(len(training.rows)), training.labels, most // 2, random)


def typical(distances: Array) -> float:
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0


def linear_score(classifier: Any) -> Callable[[Array], Array]:
    """Return a linear classifier's score, in a form that loads without scikit-learn."""
    weights = np.ravel(classifier.coef_)
    intercept = classifier.intercept_[0]
    return lambda rows: rows @ weights + intercept


def loss_weight(options: Options) -> float:
    """Return the setting C, which weighs a sum of losses over the rows.

    On more rows than were tuned on it would regularise less, so it is scaled down for them.
    """
    return options["C"] * options["tuned_share"]
