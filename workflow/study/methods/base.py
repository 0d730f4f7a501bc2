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


# The statuses of fits that have no error rates.
FAILED = "failed"
NOT_FINITE = "not_finite"


class FitFailure(Exception):
    """A fit gave no usable detector. The study goes on, and its tables count such fits."""

    def __init__(self, status: str = FAILED) -> None:
        super().__init__("some scores are NaN or infinite" if status == NOT_FINITE else status)
        self.status = status


def finite(scores: Array) -> Array:
    if not np.isfinite(scores).all():
        raise FitFailure(NOT_FINITE)
    return scores


@dataclass
class Classifier:
    # Scores of prepared rows, positive for H2.
    decision: Callable[[Array], Array]
    status: str = ""
    value: float | None = None
    lower_bound: float | None = None
    # For a solver, its detector's worst-case 0-1 risk on the draws, whatever it minimised.
    risk: float | None = None
    rows_used: int | None = None
    chosen: Options = field(default_factory=dict)
    # The time of one fit on all the rows at the chosen settings, features included. The rest of a
    # method's time counts as tuning. With None, all of it counts as that fit.
    fit_seconds: float | None = None
    # For the paper's method, the weights of the features. The scores are -features @ theta.
    theta: Array | None = None
    # For a method that is fitted on a subsample, the indices of those rows.
    subsample: Array | None = None


def failed(status: str) -> Classifier:
    """Return what stands in for a fit that failed. Asking it for scores fails in the same way."""

    def decision(rows: Array) -> Array:
        raise FitFailure(status)

    return Classifier(decision, status)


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


def loss_weight(options: Options) -> float:
    """Return the setting C, which weighs a sum of losses over the rows.

    On more rows than were tuned on it would regularise less, so it is scaled down for them.
    """
    return options["C"] * options["tuned_share"]
