"""What a detector's rows were like, in statistics that hold none of them.

New rows are judged against these alone, so a detector does that as well without its private file.
Each is computed on first use, and all are saved.
"""

from functools import cached_property

import numpy as np

from ..arrays import Array
from ..features.columns import log_scales, on_log_scale
from ..fitting.model import Model
from ..guarantees.mean_bounds import subject_means
from ..samples.sample import Sample, by_class
from .explanation import typical_row, weights

# The statistics of the training rows, and those that calibrating changes too.
OF_TRAINING = (
    "typical",
    "weights",
    "blank_shares",
    "lost_weights",
    "score_spread",
    "log_scales",
    "trained_ends",
    "trained_sizes",
)
OF_SITE = ("ends", "usual_sizes", "home", "home_counts")
# The most rows that a statistic is found from, and the most of each class for the weights.
MAX_ROWS = 2000
WEIGHED_ROWS = 30
# The most columns that are watched for a move of all rows, and the fewest subjects of each class.
WATCHED_COLUMNS = 400
LEAST_WATCHED = 3


class Profile:
    def __init__(self, model: Model, are_embeddings: bool, known: dict[str, Array]) -> None:
        self.are_embeddings = are_embeddings
        self.model = model
        self.sources = model.filling.sources
        # The first encoded column of each of the table's, which stands for it.
        self.firsts = np.unique(self.sources, return_index=True)[1]
        read = model.detector.feature_map.columns
        self.read = np.arange(len(self.sources)) if read is None else read
        self.watched = self.read[:: len(self.read) // (WATCHED_COLUMNS + 1) + 1]
        self.are_pixels = model.chosen["image_shape"] is not None
        vars(self).update(known)

    def statistics(self, names: tuple[str, ...] = OF_TRAINING + OF_SITE) -> dict[str, Array]:
        return {name: getattr(self, name) for name in names}

    def computed(self) -> dict[str, Array]:
        """Return those of the training rows that are known already."""
        return {name: values for name, values in vars(self).items() if name in OF_TRAINING}

    @cached_property
    def typical(self) -> Array:
        return typical_row(self.model)

    @cached_property
    def weights(self) -> Array:
        """Each of the table's columns' share of the detector's weight."""
        if self.are_pixels or self.are_embeddings:
            return np.full(len(self.firsts), 1 / len(self.firsts))
        return weights(self.model, WEIGHED_ROWS).shares

    @cached_property
    def _blanks(self) -> Array:
        return np.isnan(_some(self.model.origin.sample.rows)[:, self.firsts])

    @cached_property
    def blank_shares(self) -> Array:
        return self._blanks.mean(axis=0)

    @cached_property
    def lost_weights(self) -> Array:
        """The weight that training rows lost to blanks, in rising order."""
        return np.sort(self._blanks @ self.weights).round(2)

    @cached_property
    def score_spread(self) -> Array:
        rows = self.model.sample.rows
        return np.array(self.model.decision(rows[:: len(rows) // (4 * WEIGHED_ROWS) + 1]).std())

    @cached_property
    def log_scales(self) -> Array:
        """Each encoded column's floor and knee. Those that are not read have no knee."""
        scales = np.tile([[0.0], [np.inf]], len(self.sources))
        rows = self.model.filling(_some(self.model.sample.rows))
        scales[:, self.read] = log_scales(rows[:, self.read])
        return np.where(np.isfinite(scales[1]), scales, [[0.0], [np.inf]])

    @cached_property
    def trained_ends(self) -> Array:
        model = self.model
        unlabelled = [model.adaptation.unlabelled_rows] if model.is_adapted else []
        return _ends([model.sample.rows, *unlabelled])

    @cached_property
    def ends(self) -> Array:
        """Each encoded column's lowest and highest value, in training and at its own site."""
        calibration = [self.model.calibration.sample.rows] if self.model.is_calibrated else []
        return np.nan_to_num(_ends([self.trained_ends, *calibration]))

    @cached_property
    def trained_sizes(self) -> Array:
        return _usual_sizes(self.model.sample)

    @cached_property
    def usual_sizes(self) -> Array:
        """The lower quartile of each encoded column's sizes, in the class where it is least."""
        if not self.model.is_calibrated:
            return self.trained_sizes
        return np.minimum(self.trained_sizes, _usual_sizes(self.model.calibration.sample))

    @cached_property
    def _home(self) -> Sample:
        """What new rows should be like: those of the last site that the detector was shown."""
        model = self.model
        home = model.reference_sample
        if model.is_adapted_blindly:
            rows = model.adaptation.unlabelled_rows
            home = Sample.independent(rows, (model.decision(rows) > 0).astype(int))
        return home.part(slice(None, None, len(home.rows) // MAX_ROWS + 1))

    @cached_property
    def home_counts(self) -> Array:
        """The subjects of each class at that site, and its rows."""
        return np.array([*self._home.counts(), len(self._home.rows)])

    @cached_property
    def home(self) -> Array:
        """Moments of the watched columns there; shape (8, 2, columns), or empty for too few rows.

        The first two hold the centre and the width for ``squashed``. Then come the mean and the
        variance of its result, for each class's subjects and for all rows.
        """
        home = self._home
        if min(home.counts()) < LEAST_WATCHED:
            return np.empty(0)
        values = self._on_watched_scale(home.rows)
        centre = np.median(values, axis=0)
        width = 2 * np.abs(values - centre).mean(axis=0) + 1e-300
        squashed = _squashed(values, centre, width)
        classes = list(by_class(squashed, home.labels))
        if min(home.counts()) < np.bincount(home.labels).min():
            classes = [
                np.apply_along_axis(subject_means, 0, class_rows, subjects)
                for class_rows, subjects in zip(
                    classes, by_class(home.clusters, home.labels), strict=True
                )
            ]
        moments = [(x.mean(axis=0), x.var(axis=0, ddof=1)) for x in (*classes, squashed)]
        return np.array([[centre] * 2, [width] * 2, *(x for pair in moments for x in pair)])

    def squashed(self, rows: Array) -> Array:
        """Return each watched cell's place and distance from the centre; shape (n, 2, columns)."""
        return _squashed(self._on_watched_scale(rows), *self.home[:2, 0])

    def _on_watched_scale(self, rows: Array) -> Array:
        values = self.model.filling(rows)[:, self.watched]
        if self.model.drift is not None:
            return values
        return on_log_scale(values, *self.log_scales[:, self.watched])


def _squashed(values: Array, centre: Array, width: Array) -> Array:
    with np.errstate(over="ignore"):
        places = np.tanh((values - centre) / width)
    return np.stack([places, np.abs(places)], axis=1)


def _some(rows: Array) -> Array:
    return rows[:: len(rows) // MAX_ROWS + 1]


def _ends(parts: list[Array]) -> Array:
    """Return NaN for a column without any value."""
    ends = [[np.fmin.reduce(rows), np.fmax.reduce(rows)] for rows in parts if len(rows)]
    return np.array([np.fmin.reduce(ends)[0], np.fmax.reduce(ends)[1]])


def _usual_sizes(sample: Sample) -> Array:
    """Zeros and blanks have no size. The result has two digits, so that it is nobody's cell."""
    quartiles = []
    for rows in by_class(sample.rows, sample.labels):
        if len(rows):
            sizes = np.abs(_some(rows))
            ordered = np.sort(np.where(sizes > 0, sizes, np.nan), axis=0)
            quartiles.append(ordered[np.sum(sizes > 0, axis=0) // 4, np.arange(rows.shape[1])])
    mantissas, exponents = np.frexp(np.nan_to_num(quartiles).min(axis=0))
    return np.ldexp(mantissas.round(2), exponents)
