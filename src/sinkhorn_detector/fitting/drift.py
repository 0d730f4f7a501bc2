"""The setting ``drift``: how far each column may be off, in its standard deviations."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..features.columns import deviations
from ..settings import CAMERA, FROM_SITES, is_named
from .filling import fill_values, filled

# Clouds are isotropic in the detector's units, so a column without drift gets a very small unit.
LEAST_SHARE = 1e-4
# The ball's KL budget under drift. It holds a shift of all rows by half the drift, in any one
# direction, on top of the noise.
DRIFT_BUDGET = 0.125
# The same over the listed changes of an image.
CAMERA_BUDGET = 0.25


def checked_drift(value: Any, columns: int) -> Array | None:
    """Return one number for each column, or None if there is no drift."""
    if value is None:
        return None
    try:
        drift = np.broadcast_to(np.asarray(value, dtype=float), (columns,))
    except (TypeError, ValueError):
        raise ValueError(
            f'drift must be a number, one for each of the {columns} columns, or "{FROM_SITES}", '
            f"not {value!r}"
        ) from None
    if isinstance(value, bool) or not (np.isfinite(drift) & (drift >= 0)).all():
        raise ValueError(f"drift must be finite and at least 0, not {value!r}")
    return drift.copy() if drift.any() else None


def stretch_of(drift: Array) -> Array:
    """Return each column's drift as a share of the largest."""
    return np.maximum(drift / drift.max(), LEAST_SHARE)


def between_sites(rows: Array, labels: Array, numbers: Array) -> Array:
    """Return the standard deviation of each column's mean from site to site.

    It is taken within each class, and the part that sampling explains is subtracted.
    """
    rows = filled(rows, fill_values(rows))
    spreads = deviations(rows)
    rows = (rows - rows.mean(axis=0)) / np.where(spreads, spreads, 1)
    variances = []
    freedom = []
    for k in (0, 1):
        parts = [rows[(labels == k) & (numbers == site)] for site in range(numbers.max() + 1)]
        if len(parts := [part for part in parts if len(part) > 1]) > 1:
            sampling = np.mean([x.var(axis=0, ddof=1) / len(x) for x in parts], axis=0)
            variances.append(np.var([x.mean(axis=0) for x in parts], axis=0, ddof=1) - sampling)
            freedom.append(len(parts) - 1)
    if not variances:
        raise ValueError("to estimate the drift, a class needs two rows at each of two sites")
    return np.sqrt(np.maximum(np.average(variances, axis=0, weights=freedom), 0)).round(3)


def require_gaussian(drift: Any, what: str) -> None:
    if is_named(drift, CAMERA):
        raise ValueError(
            f"{what} needs Gaussian clouds, and does not apply to a detector fitted for {CAMERA} "
            "drift; its error bounds cover the camera's changes"
        )
