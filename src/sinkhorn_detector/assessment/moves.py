"""Noticing that new rows have together moved away from those of the detector's site."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtr

from ..arrays import Array
from ..features.columns import log_scales, on_log_scale
from ..findings import Finding, ShiftWarning, option
from ..fitting.model import Model
from ..guarantees.mean_bounds import subject_means
from ..samples.sample import Sample, by_class
from ..text import listed

# The fewest and the most new rows that are compared, and the most training rows and columns.
LEAST_ROWS = 5
MAX_ROWS = 2000
MAX_COLUMNS = 400
# The chance of a false notice that is aimed at, and the least move, in standard deviations.
FALSE_NOTICE = 0.005
LEAST_MOVE = 0.3


class Moves:
    """Is shown new rows block by block, and then says what it found."""

    def __init__(self, model: Model, names: Sequence[str]) -> None:
        read = model.detector.feature_map.columns
        columns = np.arange(len(names)) if read is None else read
        self._columns = columns[:: len(columns) // (MAX_COLUMNS + 1) + 1]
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
        self._new = training[:0]
        self._stride = 1
        self._count = 0

    def _some(self, sample: Sample) -> Sample:
        sample = sample.part(slice(None, None, len(sample.rows) // MAX_ROWS + 1))
        return sample._replace(rows=self._model.filling(sample.rows)[:, self._columns])

    def see(self, rows: Array) -> None:
        rows = self._model.filling(rows)[:, self._columns]
        # Evenly spaced rows of the whole file, in bounded memory.
        self._new = np.vstack([self._new, rows[-self._count % self._stride :: self._stride]])
        self._count += len(rows)
        while len(self._new) > MAX_ROWS:
            self._new = self._new[::2]
            self._stride = 2 * self._stride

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
