"""What a method returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.splits import capped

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


def support(training: Training, most: int, random: np.random.Generator) -> tuple[Array, Array]:
    """The training rows and labels, subsampled to half of ``most`` in each class."""
    index = capped(np.arange(len(training.rows)), training.labels, most // 2, random)
    return training.rows[index], training.labels[index]


def typical(distances: Array) -> float:
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0
