"""Which values lie far outside anything that a detector has been shown."""

import numpy as np

from ..arrays import Array
from ..features.columns import on_log_scale, varies
from .profile import Profile

# A value is far at this many ranges outside them, and for a skewed column also at one range on its
# log scale. It is outside at this many, which says something only if most rows are.
FAR = 5.0
OUTSIDE = 0.5
# In a larger unit, values shrink towards 0, by at least this factor.
SMALLER = 10.0


class Ranges:
    def __init__(self, profile: Profile, columns: Array) -> None:
        self.ends = profile.ends[:, columns]
        self._scales = profile.log_scales[:, columns]
        self._usual = profile.usual_sizes[columns]
        if profile.are_pixels:
            # A pixel that happened to stay dark can be as bright as any other.
            self.ends[:] = [[self.ends.min()], [self.ends.max()]]
            self._scales[1] = np.inf

    def far(self, rows: Array) -> Array:
        """Return which cells no ordinary row would have."""
        is_far = _are_outside(self.ends, rows, FAR)
        if is_far.any():
            ends, values = (on_log_scale(x, *self._scales) for x in (self.ends, rows))
            is_far &= _are_outside(ends, values, 1)
        lowest, highest = self.ends
        # Where all values are of one size, one that is near 0 is as far as a large one.
        is_of_one_size = varies(self.ends) & (highest < SMALLER * lowest)
        return is_far | (is_of_one_size & (rows > 0) & (rows < lowest / SMALLER))

    def unusual(self, rows: Array) -> Array:
        """Return which cells would show another unit, if most of their column were like them."""
        is_small = (rows != 0) & (np.abs(rows) < self._usual / SMALLER)
        return is_small | _are_outside(self.ends, rows, OUTSIDE)


def _are_outside(ends: Array, rows: Array, ranges: float) -> Array:
    reach = ranges * np.where(varies(ends), ends[1] - ends[0], np.inf)
    return (rows < ends[0] - reach) | (rows > ends[1] + reach)
