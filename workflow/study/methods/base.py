"""What a method returns."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.sample import capped

from ..trials import Training

Options = dict[str, Any]


@dataclass
class Model:
    # Scores of prepared rows, positive for H2.
    decision: Callable[[Array], Array]
    status: str = ""
    value: float | None = None
    lower_bound: float | None = None
    rows_used: int | None = None
    chosen: Options = field(default_factory=dict)
    # What it would have cost to fit the part that an earlier method had fitted.
    shared_seconds: float = 0.0


Fit = TypeVar("Fit", bound=Model)


def once(training: Training, name: object, fit: Callable[[], Fit]) -> Fit:
    """A fit that several methods start from. Its result must not depend on which asks first."""
    if name in training.fits:
        return training.fits[name]
    start, model = time.perf_counter(), fit()
    training.fits[name] = replace(model, shared_seconds=time.perf_counter() - start)
    return model


def support(training: Training, most: int, random: np.random.Generator) -> tuple[Array, Array]:
    """The training rows and labels, subsampled to half of ``most`` in each class."""
    index = capped(np.arange(len(training.rows)), training.labels, most // 2, random)
    return training.rows[index], training.labels[index]


def typical(distances: Array) -> float:
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0
