"""Noticing new rows that are unlike the training rows: single cells, or all of them together."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from ..arrays import Array
from ..features.columns import log_scales, on_log_scale, varies
from ..findings import Finding, InputWarning, ShiftWarning, option
from ..fitting.model import Model
from ..guarantees.mean_bounds import subject_means
from ..samples.sample import Sample, by_class
from ..text import listed
from .blanks import unmeasured

# A value is far at this many training ranges outside them, and for a skewed column also at one
# range on its log scale.
FAR = 10.0
# In a larger unit, values shrink towards 0: so many times smaller than usual, in most rows.
SMALLER = 20.0
SMALL_SHARE = 0.7
# The fewest and the most new rows that are compared, and the most training rows and columns.
LEAST_ROWS = 5
MAX_ROWS = 2000
MAX_COLUMNS = 400
# The chance of a false notice that is aimed at, and the least move, in standard deviations.
FALSE_NOTICE = 0.005
LEAST_MOVE = 0.3


class Watch:
    """Is shown new rows block by block, and then says what it found."""

    def __init__(self, model: Model, names: Sequence[str], has_units: Array) -> None:
        """``has_units`` marks the columns that are measurements, and could be in other units."""
        read = model.detector.feature_map.columns
        columns = np.arange(len(names)) if read is None else read
        self._columns = columns[:: len(columns) // (MAX_COLUMNS + 1) + 1]
        self._has_units = has_units[self._columns]
        self._model = model
        self._names = [names[column] for column in self._columns]
        # What new rows should be like: those of the last site that the detector was shown.
        home = model.reference_sample
        if model.is_adapted_blindly:
            rows = model.adaptation.unlabelled_rows
            home = Sample.independent(rows, (model.decision(rows) > 0).astype(int))
        self._home = self._some(home)
        training = self._some(model.sample).rows
        self._scales = log_scales(training)
        self._ends = np.sort(training, axis=0)[[0, -1]]
        sizes = np.abs(training)
        self._usual = np.quantile(np.where(sizes > 0, sizes, sizes.max(axis=0)), 0.25, axis=0)
        self._new_ends = self._ends
        self._new = training[:0]
        self._stride = 1
        self._count = 0
        self._all_names = names
        self._blanks = np.zeros(len(names), int)

    def _some(self, sample: Sample) -> Sample:
        sample = sample.part(slice(None, None, len(sample.rows) // MAX_ROWS + 1))
        return sample._replace(rows=self._model.filling(sample.rows)[:, self._columns])

    def see(self, rows: Array) -> None:
        self._blanks = self._blanks + np.isnan(rows).sum(axis=0)
        rows = self._model.filling(rows)[:, self._columns]
        both = np.vstack([self._new_ends, rows])
        self._new_ends = np.array([both.min(axis=0), both.max(axis=0)])
        # Evenly spaced rows of the whole file, in bounded memory.
        self._new = np.vstack([self._new, rows[-self._count % self._stride :: self._stride]])
        self._count += len(rows)
        while len(self._new) > MAX_ROWS:
            self._new = self._new[::2]
            self._stride = 2 * self._stride

    def findings(self, moves: bool = True) -> list[Finding]:
        """Return what is unusual about the rows that were seen.

        Without ``moves``, return only faults. Rows to adapt on are known to have moved.
        """
        found = unmeasured(self._model, self._all_names, self._blanks, self._count) + self._faults()
        if moves and len(moved := self._moved()):
            message = (
                "together, these rows have moved from the training rows, most in "
                f"{listed(self._named(moved[:3]))}; errors may be well above their bounds. At a "
                f"new site, use adapt, with {option('prevalence')} if you know the share of H2, "
                "and calibrate once there are labels"
            )
            found.append(ShiftWarning(message, self._named(moved)))
        return found

    def _faults(self) -> list[Finding]:
        is_far = self._far() & self._has_units
        found: list[Finding] = []
        if len(far := np.flatnonzero(is_far)):
            lowest, highest = self._ends[:, far[0]]
            message = (
                f"{listed(self._named(far))}: values are far outside the training range "
                f"({lowest:.4g} to {highest:.4g} for the first); check the units, and codes for "
                "missing values"
            )
            found.append(InputWarning(message, self._named(far)))
        if small := self._named(np.flatnonzero(self._small() & self._has_units & ~is_far)):
            message = (
                f"{listed(small)}: values are far smaller than in training; check the units, and "
                "whether percentages have become shares"
            )
            found.append(InputWarning(message, small))
        return found

    def _named(self, columns: Array) -> list[str]:
        return list(dict.fromkeys(self._names[i] for i in columns))

    def _far(self) -> Array:
        def ranges_outside(old: Array, new: Array) -> Array:
            outside = np.maximum(old.min(axis=0) - new[0], new[1] - old.max(axis=0))
            return outside / np.where(varies(old), np.ptp(old, axis=0), np.inf)

        both = self._ends, self._new_ends
        on_log = ranges_outside(*(on_log_scale(x, *self._scales) for x in both))
        return (ranges_outside(*both) > FAR) & (on_log > 1)

    def _small(self) -> Array:
        counts = ((self._new != 0) & (np.abs(self._new) < self._usual / SMALLER)).sum(axis=0)
        return counts >= max(SMALL_SHARE * len(self._new), LEAST_ROWS)

    def _moved(self) -> Array:
        """Return the columns whose centre or spread no mixture of the classes explains.

        The column that has moved most comes first.
        """
        sample = self._home
        count = len(self._new)
        drift = self._model.drift
        if count < LEAST_ROWS or min(sample.counts()) < 3:
            return np.empty(0, int)
        both = np.vstack([sample.rows, self._new])
        both = on_log_scale(both, *self._scales) if drift is None else both
        both = both - np.median(both, axis=0)
        both = np.tanh(both / (2 * np.abs(both).mean(axis=0) + 1e-300))
        # A declared drift allows for wider spreads, and for a move of its own size.
        both = np.hstack([both, np.abs(both)]) if drift is None else both
        least = LEAST_MOVE if drift is None else LEAST_MOVE + drift[self._columns]
        old = both[:-count]
        new = both[-count:]
        if min(sample.counts()) < np.bincount(sample.labels).min():
            parts = zip(
                by_class(old, sample.labels), by_class(sample.clusters, sample.labels), strict=True
            )
            classes = [
                np.column_stack([subject_means(x, subjects) for x in class_rows.T])
                for class_rows, subjects in parts
            ]
        else:
            classes = list(by_class(old, sample.labels))
        sizes = np.array(list(map(len, classes)))
        shares = np.linspace(0, 1, 21)
        mixes = np.column_stack([1 - shares, shares])
        gaps = new.mean(axis=0) - mixes @ [class_rows.mean(axis=0) for class_rows in classes]
        # A small class may by chance show no spread, so none counts as much below that of all rows.
        variances = np.maximum(
            [class_rows.var(axis=0, ddof=1) for class_rows in classes], both.var(axis=0) / 2
        )
        # New rows are taken to come as many to a subject as training rows did.
        errors = mixes**2 / sizes @ variances + both.var(axis=0) * len(old) / sizes.sum() / count
        scores = np.abs(gaps) / np.sqrt(errors + 1e-12)
        chances = 2 * stdtr(sizes.sum() + count, -scores) * scores.shape[1]
        moved = (chances < FALSE_NOTICE) & (np.abs(gaps) > least * both.std(axis=0))
        if not moved[scores.max(axis=1).argmin()].any():
            return np.empty(0, int)
        # An extreme prevalence could explain the columns that moved, and leave the blame with one
        # that did not. So for naming them, a change of prevalence costs half of what it explains.
        costs = np.abs(gaps) + np.abs(gaps - gaps[len(shares) // 2]) / 2
        costs = (costs / (both.std(axis=0) + 1e-300)).sum(axis=1)
        best = np.where(moved.any(axis=1), costs, np.inf).argmin()
        strengths = (scores * moved)[best].reshape(-1, len(self._names)).max(axis=0)
        return np.argsort(-strengths)[: np.count_nonzero(strengths)]
