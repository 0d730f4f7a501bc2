"""Noticing that new rows have together moved away from those of the detector's site."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from ..arrays import Array
from ..findings import Finding, ShiftWarning, option
from ..text import listed
from .profile import Profile

# The fewest and the most new rows that are compared.
LEAST_ROWS = 5
MAX_ROWS = 2000
# The chance of a false notice that is aimed at, and the least move, in standard deviations.
FALSE_NOTICE = 0.005
LEAST_MOVE = 0.3


class Moves:
    """Is shown new rows block by block, and then says what it found."""

    def __init__(self, profile: Profile, names: Sequence[str]) -> None:
        self._profile = profile
        self._names = [names[column] for column in profile.watched]
        self._new = np.empty((0, 2, len(profile.watched)))
        self._stride = 1
        self._count = 0

    def see(self, rows: Array) -> None:
        if not self._profile.home.size:
            return
        # Evenly spaced rows of the whole file, in bounded memory.
        some = rows[-self._count % self._stride :: self._stride]
        self._count += len(rows)
        while len(self._new) + len(some) > MAX_ROWS:
            some = some[len(self._new) % 2 :: 2]
            self._new = self._new[::2]
            self._stride = 2 * self._stride
        self._new = np.vstack([self._new, self._profile.squashed(some)])

    def findings(self) -> list[Finding]:
        names = list(dict.fromkeys(self._names[i] for i in self._moved()))
        if not names:
            return []
        message = (
            "together, these rows have moved from the training rows, most in "
            f"{listed(names[:3])}, so errors may be well above their bounds"
        )
        advice = (
            f"at a new site, use adapt, with {option('prevalence')} if you know it, and calibrate "
            "once there are labels"
        )
        return [ShiftWarning(message, names, advice)]

    def _moved(self) -> Array:
        """Return the columns whose centre or spread no mixture of the classes explains.

        The column that has moved most comes first.
        """
        profile = self._profile
        count = len(self._new)
        drift = profile.model.drift
        if count < LEAST_ROWS:
            return np.empty(0, int)
        # A declared drift allows for wider spreads, and for a move of its own size.
        kinds = 2 if drift is None else 1
        least = LEAST_MOVE if drift is None else LEAST_MOVE + drift[profile.watched]
        new = self._new[:, :kinds].reshape(count, -1)
        moments = profile.home[2:, :kinds].reshape(6, -1)
        class_means, class_variances = moments[0:4:2], moments[1:4:2]
        sizes, old_count = profile.home_counts[:2], profile.home_counts[2]
        # The variance of the old and the new rows together.
        part = count / (count + old_count)
        variance = (1 - part) * moments[5] + part * new.var(axis=0)
        variance += part * (1 - part) * (new.mean(axis=0) - moments[4]) ** 2
        shares = np.linspace(0, 1, 21)
        mixes = np.column_stack([1 - shares, shares])
        gaps = new.mean(axis=0) - mixes @ class_means
        # A small class may by chance show no spread, so none counts as much below that of all rows.
        variances = np.maximum(class_variances, variance / 2)
        # New rows are taken to come as many to a subject as training rows did.
        errors = mixes**2 / sizes @ variances + variance * old_count / sizes.sum() / count
        scores = np.abs(gaps) / np.sqrt(errors + 1e-12)
        chances = 2 * stdtr(sizes.sum() + count, -scores) * scores.shape[1]
        moved = (chances < FALSE_NOTICE) & (np.abs(gaps) > least * np.sqrt(variance))
        if not moved[scores.max(axis=1).argmin()].any():
            return np.empty(0, int)
        # An extreme prevalence could explain the columns that moved, and leave the blame with one
        # that did not. So for naming them, a change of prevalence costs half of what it explains.
        costs = np.abs(gaps) + np.abs(gaps - gaps[len(shares) // 2]) / 2
        costs = (costs / (np.sqrt(variance) + 1e-300)).sum(axis=1)
        best = np.where(moved.any(axis=1), costs, np.inf).argmin()
        strengths = (scores * moved)[best].reshape(-1, len(self._names)).max(axis=0)
        return np.argsort(-strengths)[: np.count_nonzero(strengths)]
