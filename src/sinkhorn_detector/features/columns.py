"""Statistics of a table's columns that a wild cell or an odd unit cannot spoil."""

import numpy as np

from ..arrays import Array

# A cell counts as at most this many times as far from the median as the few farthest others.
WILD = 2.0
# One row in so many may be wild, and at least one.
ROWS_FOR_EACH_WILD = 40
# A log scale needs this many distinct values, and this gain in log likelihood, in all and a row.
LEAST_VALUES = 7
LOG_GAIN = 4.0
LOG_GAIN_PER_ROW = 0.1
KNEE_QUANTILES = (0.1, 0.3)
# One cell that is this many times as far above the median as the next shows a slip, and no skew.
SLIP = 20.0


def varies(rows: Array) -> Array:
    """Return which columns differ by more than rounding."""
    high = rows.max(axis=0)
    low = rows.min(axis=0)
    return high - low > 1e-13 * np.maximum(high, -low)


def two_valued(rows: Array) -> Array:
    return ((rows == rows.min(axis=0)) | (rows == rows.max(axis=0))).all(axis=0)


def deviations(rows: Array) -> Array:
    """Return the standard deviations, without the underflow of squaring tiny numbers."""
    spans = np.where(varies(rows), np.ptp(rows, axis=0), np.inf)
    return np.where(spans < np.inf, spans, 0) * ((rows - rows[0]) / spans).std(axis=0)


def winsorised(rows: Array) -> tuple[Array, Array]:
    """Return the medians, and the rows less their medians with wild cells pulled in."""
    medians = np.median(rows, axis=0)
    centred = rows - medians
    rank = max(len(rows) - 2 - len(rows) // ROWS_FOR_EACH_WILD, 0)
    far = np.partition(np.abs(centred), rank, axis=0)[rank]
    reach = np.where(far > 1e-13 * np.abs(medians), WILD * far, np.inf)
    return medians, np.clip(centred, -reach, reach)


def log_scales(rows: Array) -> tuple[Array, Array]:
    """Return each column's floor and knee, for ``on_log_scale``.

    The knee is infinite unless the column is clearly nearer to normal on that scale. The lowest
    value, which is often a limit, is set aside.
    """
    ordered = np.sort(rows, axis=0)
    count = len(rows)
    next_highest, middle = ordered[max(count - 2, 0)], ordered[count // 2]
    is_slip = (next_highest > middle) & (ordered[-1] - middle > SLIP * (next_highest - middle))
    ordered[-1] = np.where(is_slip, next_highest, ordered[-1])
    lowest = np.minimum((ordered == ordered[0]).sum(axis=0), count - 1)
    floors = np.take_along_axis(ordered, lowest[None], axis=0)[0]
    best = np.full(len(lowest), np.inf)
    wanted = np.flatnonzero((np.diff(ordered, axis=0) > 0).sum(axis=0) >= LEAST_VALUES)
    ordered = ordered[:, wanted] - floors[wanted]
    lowest = lowest[wanted]
    spans = ordered[-1]
    counted = np.arange(count)[:, None] >= lowest
    ordered = np.maximum(ordered, 0) / spans
    sizes = count - lowest

    def likelihood(values: Array, log_slopes: Array | float) -> Array:
        deviation = (values - values.sum(axis=0) / sizes) * counted
        return log_slopes - sizes / 2 * np.log(np.square(deviation).sum(axis=0) + 1e-300)

    most = likelihood(ordered, 0) + np.maximum(LOG_GAIN, LOG_GAIN_PER_ROW * sizes)
    for share in KNEE_QUANTILES:
        places = lowest + np.ceil(share * (sizes - 1)).astype(int)
        knees = np.take_along_axis(ordered, places[None], axis=0)[0]
        ratios = ordered / np.where(knees > 1e-12, knees, np.inf)
        on_this_scale = likelihood(knees * np.arcsinh(ratios), -np.log1p(ratios**2).sum(axis=0) / 2)
        better = (on_this_scale > most) & (knees > 1e-12)
        best[wanted[better]] = (knees * spans)[better]
        most = np.where(better, on_this_scale, most)
    return floors, best


def on_log_scale(rows: Array, floors: Array, knees: Array) -> Array:
    """Return the rows on a scale that is straight up to about the knee, and logarithmic beyond it.

    No slope passes 1.
    """
    if not (skewed := np.isfinite(knees)).any():
        return rows
    rows = rows.copy()
    floors = floors[skewed]
    knees = knees[skewed]
    rows[:, skewed] = floors + knees * np.arcsinh((rows[:, skewed] - floors) / knees)
    return rows
