"""A plane in which to look at data of any dimension."""

from collections.abc import Callable

import numpy as np

from ..arrays import Array
from .detector import Detector

MAX_ROWS = 2000


def plane(detector: Detector) -> Callable[[Array], Array]:
    """Return a map from rows to their score and to the main direction that is unrelated to it."""
    points = np.concatenate([sample[:MAX_ROWS] for sample in detector.samples])
    centre = points.mean(axis=0)
    scores = detector.decision(points * detector.units)
    scores = scores - scores.mean()
    rest = points - centre
    rest = rest - np.outer(scores, scores @ rest) / max(scores @ scores, 1e-300)
    axis = np.linalg.svd(rest, full_matrices=False)[2][0]
    return lambda rows: np.column_stack(
        [detector.decision(rows), (rows / detector.units - centre) @ axis]
    )
