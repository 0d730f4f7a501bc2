"""What a method returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import clock
from sinkhorn_detector.samples.sample import capped

from ..training import Training

if TYPE_CHECKING:
    from sinkhorn_detector.core.detector import Detector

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
    # If it searched a grid by itself: a table row for each point, and how many fits were cut short.
    tuning_rows: list[Options] = field(default_factory=list)
    cut_fits: int = 0
    # What it would have cost to fit the part that an earlier method had fitted.
    shared_seconds: float = 0.0
    # For the paper's method, the detector whose worst-case distributions can be drawn.
    detector: "Detector | None" = None

    def for_saving(self) -> "Classifier":
        """Return the model without what only its family's fits need."""
        return Classifier(self.decision, self.status, detector=self.detector)


Fit = TypeVar("Fit", bound=Classifier)


def timed(fit: Callable[[], Fit]) -> Fit:
    """Run a method's final fit, and record its time."""
    start = clock()
    model = fit()
    return replace(model, fit_seconds=clock() - start)


def once(training: Training, name: object, fit: Callable[[], Fit]) -> Fit:
    """Return a fit that several methods start from.

    Its result must not depend on which asks first.
    """
    if name in training.fits:
        return training.fits[name]
    start = clock()
    model = fit()
    training.fits[name] = replace(model, shared_seconds=clock() - start)
    return model


def support(training: Training, most: int, random: np.random.Generator) -> tuple[Array, Array]:
    """Return the training rows and labels, subsampled to half of ``most`` in each class."""
    index = capped(np.arange(len(training.rows)), training.labels, most // 2, random)
    return training.rows[index], training.labels[index]


def typical(distances: Array) -> float:
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0


def linear_score(classifier: Any) -> Callable[[Array], Array]:
    """Return a linear classifier's score, in a form that loads without scikit-learn."""
    weights = np.ravel(classifier.coef_)
    intercept = classifier.intercept_[0]
    return lambda rows: rows @ weights + intercept
