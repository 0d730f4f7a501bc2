"""Statistics of a table's columns that a wild cell or an odd unit cannot spoil."""

import numpy as np

from ..arrays import Array

# A cell counts as at most this many times as far from the median as the few farthest others.
WILD = 2.0
# One row in so many may be wild, and at least one.
ROWS_FOR_EACH_WILD = 40


def varies(rows: Array) -> Array:
    """Which columns differ by more than rounding."""
    high, low = rows.max(axis=0), rows.min(axis=0)
    return high - low > 1e-13 * np.maximum(high, -low)


def two_valued(rows: Array) -> Array:
    return ((rows == rows.min(axis=0)) | (rows == rows.max(axis=0))).all(axis=0)


def deviations(rows: Array) -> Array:
    """Standard deviations, without the underflow of squaring tiny numbers."""
    spans = np.where(varies(rows), np.ptp(rows, axis=0), np.inf)
    return np.where(spans < np.inf, spans, 0) * ((rows - rows[0]) / spans).std(axis=0)


def tamed(rows: Array) -> tuple[Array, Array]:
    """The medians, and the rows less their medians with wild cells pulled in."""
    medians = np.median(rows, axis=0)
    centred = rows - medians
    rank = max(len(rows) - 2 - len(rows) // ROWS_FOR_EACH_WILD, 0)
    far = np.partition(np.abs(centred), rank, axis=0)[rank]
    reach = np.where(far > 1e-13 * np.abs(medians), WILD * far, np.inf)
    return medians, np.clip(centred, -reach, reach)
