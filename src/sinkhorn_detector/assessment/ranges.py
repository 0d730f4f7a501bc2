"""Which values lie far outside anything that a detector has been shown."""

import numpy as np

from ..arrays import Array
from ..features.columns import log_scales, on_log_scale, varies
from ..fitting.model import Model
from ..samples.sample import by_class

# A value is far at this many ranges outside them, and for a skewed column also at one range on its
# log scale. It is outside at this many, which says something only if most rows are.
FAR = 5.0
OUTSIDE = 0.5
# In a larger unit, values shrink towards 0, by at least this factor.
SMALLER = 10.0
# The most rows that a column's log scale and usual size are found from.
MAX_ROWS = 2000


class Ranges:
    """The ranges of the columns, over the training rows and those of the detector's own site."""

    def __init__(self, model: Model, columns: Array) -> None:
        samples = [model.sample, model.reference_sample]
        parts = [model.sample.rows]
        if model.is_calibrated:
            parts.append(model.calibration.sample.rows)
        if model.is_adapted:
            parts.append(model.adaptation.unlabelled_rows)
        self.rows = np.vstack([rows[:, columns] for rows in parts])
        # A column without any value has no range, and nothing is outside it.
        self.ends = np.nan_to_num([np.fmin.reduce(self.rows), np.fmax.reduce(self.rows)])
        some = self.rows[:: len(self.rows) // MAX_ROWS + 1]
        self._scales = log_scales(np.where(np.isnan(some), self.ends[0], some))
        if model.chosen["image_shape"] is not None:
            # A pixel that happened to stay dark can be as bright as any other.
            self.ends[:] = [[self.ends.min()], [self.ends.max()]]
            self._scales[1][:] = np.inf
        classes = [x for part in samples for x in by_class(part.rows, part.labels) if len(x)]
        self._usual = np.min([_usual_size(rows[:, columns]) for rows in classes], axis=0)

    def far(self, rows: Array) -> Array:
        """Return which cells no ordinary row would have."""
        is_far = _ranges_outside(self.ends, rows) > FAR
        if is_far.any():
            on_log = (on_log_scale(x, *self._scales) for x in (self.ends, rows))
            is_far &= _ranges_outside(*on_log) > 1
        lowest, highest = self.ends
        # Where all values are of one size, one that is near 0 is as far as a large one.
        is_of_one_size = varies(self.ends) & (highest < SMALLER * lowest)
        return is_far | (is_of_one_size & (rows > 0) & (rows < lowest / SMALLER))

    def unusual(self, rows: Array) -> Array:
        """Return which cells would show another unit, if most of their column were like them."""
        is_small = (rows != 0) & (np.abs(rows) < self._usual / SMALLER)
        return is_small | (_ranges_outside(self.ends, rows) > OUTSIDE)


def _ranges_outside(ends: Array, rows: Array) -> Array:
    outside = np.maximum(ends[0] - rows, rows - ends[1])
    return outside / np.where(varies(ends), ends[1] - ends[0], np.inf)


def _usual_size(rows: Array) -> Array:
    """Return the lower quartile of each column's sizes, apart from zeros and blanks."""
    sizes = np.abs(rows[:: len(rows) // MAX_ROWS + 1])
    ordered = np.sort(np.where(sizes > 0, sizes, np.nan), axis=0)
    quartile = np.take_along_axis(ordered, np.sum(sizes > 0, axis=0)[None] // 4, axis=0)[0]
    return np.nan_to_num(quartile)
