"""The units that standardise the columns."""

import numpy as np
from scipy.special import polygamma

from ..arrays import Array
from ..features.columns import deviations, log_scales, two_valued, varies, winsorised

# The smallest image is 4 x 4.
MANY_COLUMNS = 16
# Standard errors by which one column's log spread may differ from the others' by chance.
MOST_BY_CHANCE = 5.0
MAX_ROWS = 20_000


def column_units(rows: Array, own_units: bool, on_log_scale: bool = False) -> Array:
    """Return each column's standard deviation, ignoring wild cells.

    Columns that seem to share a unit get one number, unless they keep their ``own_units``.

    A skewed column that will be seen on a log scale gets the size of its small values, which
    noise in proportion to its standard deviation would drown.
    """
    varying = varies(rows)
    if not varying.any():
        return np.ones(rows.shape[1])
    some = rows[:: len(rows) // MAX_ROWS + 1]
    spreads = deviations(winsorised(some)[1])
    # The spread of a rare category's indicator would make it outweigh every other column.
    spreads = np.where(two_valued(some) | (spreads == 0), np.ptp(rows, axis=0) / 2, spreads)
    if on_log_scale:
        spreads = np.minimum(spreads, log_scales(some)[1])
    if not own_units and (_alike(some[:, varying]) or _like_pixels(some[:, varying])):
        spreads = np.full(len(spreads), np.median(spreads[varying]))
    # A constant column has no spread of its own; the largest unit gives it the least say.
    return np.where(varying, spreads, np.maximum(np.abs(rows[0]), spreads[varying].max()))


def _alike(rows: Array) -> bool:
    """Return whether the columns' spreads differ by no more than chance.

    With few rows, estimates of equal spreads differ by chance, and dividing adds noise.
    """
    spreads = deviations(rows)
    if len(spreads) < 2 or not spreads.all():
        return False
    logs = np.log(spreads)
    by_chance = polygamma(1, (len(rows) - 1) / 2) / 4
    largest = logs.max() - np.median(logs)
    return bool(logs.var(ddof=1) < 2 * by_chance and largest**2 < MOST_BY_CHANCE**2 * by_chance)


def _like_pixels(rows: Array) -> bool:
    """Return whether many columns share a floor and a range, as pixels do.

    Such columns must not be scaled one by one, which would amplify a pixel that is rarely lit.
    """
    lows = rows.min(axis=0)
    spans = np.ptp(rows, axis=0)
    return bool(
        len(spans) >= MANY_COLUMNS
        and np.mean(lows == lows.min()) >= 0.5
        and np.median(spans) >= 0.5 * spans.max()
    )
