"""The units in which noise is isotropic, when the user gives no epsilon."""

import numpy as np
from scipy.special import polygamma

from ..arrays import Array

# The smallest image is 4 x 4.
MANY_COLUMNS = 16


def column_units(rows: Array) -> Array:
    """Each column's standard deviation, or all ones if the columns seem to share a unit."""
    spans = np.ptp(rows, axis=0)
    varying = spans > 1e-12 * np.abs(rows).max(axis=0)
    if varying.sum() < 2:
        return np.ones(rows.shape[1])
    spreads = rows.std(axis=0)
    # With few rows, estimates of equal spreads differ by chance, and dividing by them adds noise.
    by_chance = polygamma(1, (len(rows) - 1) / 2) / 4
    alike = np.log(spreads[varying]).var(ddof=1) < 2 * by_chance
    if alike or _like_pixels(rows[:, varying], spans[varying]):
        return np.ones(rows.shape[1])
    # The spread of a rare category's indicator would make it outweigh every other column.
    two_valued = ((rows == rows.min(axis=0)) | (rows == rows.max(axis=0))).all(axis=0)
    spreads = np.where(two_valued, spans / 2, spreads)
    # A constant column has no spread of its own; the largest unit gives it the least say.
    return np.where(varying, spreads, np.maximum(np.abs(rows[0]), spreads.max()))


def _like_pixels(rows: Array, spans: Array) -> bool:
    """Many columns with one floor and one range, where a rarely lit one must not be amplified."""
    lows = rows.min(axis=0)
    return bool(
        len(spans) >= MANY_COLUMNS
        and np.mean(lows == lows.min()) >= 0.5
        and np.median(spans) >= 0.5 * spans.max()
    )
