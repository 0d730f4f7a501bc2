"""The folds and the random streams with which one training sample is tuned.

They follow from the trial and the comparison alone. So all methods of a comparison meet the same
folds, and every job that works on the trial finds them again.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import splits
from sinkhorn_detector.samples.sample import capped

from ..features.views import View
from ..methods.copies import with_copies
from ..sampling.trials import Trial
from ..seeds import generator
from ..training import Training

HALF = "half"


@dataclass(frozen=True)
class Form:
    """How a method takes its rows. ``study.declarations.Method`` describes the fields."""

    own_units: bool = False
    on_pixels: bool = False
    copies: str = ""
    noise: float = 0.0


@dataclass(frozen=True)
class Folds:
    """How a comparison splits a sample. The config's schema describes the fields."""

    # A number of folds, ``HALF``, or None for a method that has no grid.
    count: int | str | None = None
    rows: int | None = None
    subjects: int | None = None
    common_seed: bool = False
    # For the criterion "worst-case": how many noisy copies stand in for a held row, and their
    # variance.
    copies: int = 0
    epsilon: float = 0.0


def on_copies(function: Callable[[Array], Array], rows: Array) -> Array:
    """Apply a function of rows, which may also have the shape (rows, copies, columns)."""
    results = function(rows.reshape(-1, rows.shape[-1]))
    return results.reshape(*rows.shape[:-1], *results.shape[1:])


@dataclass(frozen=True)
class Split:
    """The rows that grid points are fitted and scored on."""

    # The rows that scaling and features are learned from.
    sample: Training
    # The indices of each fold's fitted rows and of its held rows. A half split has none.
    indices: list[tuple[Array, Array]]
    # The labels and the subjects of all held rows, in the order of the folds.
    held: Training
    # The held rows in that order, where they are no part of the sample: the other half of a half
    # split, or the noisy copies of each held row.
    apart: Array | None = None

    def through(self, view: View) -> "Split":
        """Return the split as it looks in a view of its sample."""
        apart = None if self.apart is None else on_copies(view.transform, self.apart)
        return replace(self, sample=view.training, apart=apart)

    def rotated(self) -> "Split":
        """Return the split with the same inner products in no more columns than it has rows."""
        count, columns = self.sample.rows.shape
        if self.apart is not None or columns <= count:
            return self
        rows = np.ascontiguousarray(np.transpose(np.linalg.qr(self.sample.rows.T, mode="r")))
        return replace(self, sample=replace(self.sample, rows=rows))

    def folds(self) -> list[tuple[Training, Array]]:
        """Return the training rows and the held rows of each fold."""
        if self.apart is None:
            return [(self.sample.part(x), self.sample.rows[held]) for x, held in self.indices]
        if not self.indices:
            return [(self.sample, self.apart)]
        ends = np.cumsum([len(held) for _, held in self.indices])
        parts = zip(self.indices, np.split(self.apart, ends[:-1]), strict=True)
        return [(self.sample.part(fitted), copies) for (fitted, _), copies in parts]


class Search:
    """One training sample under one comparison. ``split`` is None if it is too small to split."""

    def __init__(
        self,
        training: Training,
        random: np.random.Generator,
        folds: Folds,
        seed_names: tuple = (0,),
    ) -> None:
        self.training = training
        self.random = random
        self._folds = folds
        self._seed_names = seed_names
        self._seed = int(random.integers(2**31)) if folds.common_seed else None
        # The share of the rows that the grid is searched on, where they are subsampled.
        self.tuned_share = 1.0
        self.split = self._cross_validation(folds) if isinstance(folds.count, int) else None

    @classmethod
    def of(cls, trial: Trial, form: Form, folds: Folds) -> "Search":
        random = trial.refit_random()
        whole = trial.whole(form.own_units, form.on_pixels)
        training = with_copies(whole, form.copies, form.noise, random)
        search = cls(training, random, folds, tuple(trial.seed_names))
        if folds.count == HALF and trial.can_validate:
            half, rows, labels = trial.halves(form.own_units, form.on_pixels)
            held = replace(half, rows=rows, labels=labels, groups=None, variants=None)
            half = with_copies(half, form.copies, form.noise, trial.random("tuning copies"))
            search.split = Split(half, [], held, search.asked(rows))
        return search

    def _cross_validation(self, folds: Folds) -> Split | None:
        assert isinstance(folds.count, int)
        labels = self.training.labels
        most = folds.rows // 2 if folds.rows else len(labels)
        used = capped(np.arange(len(labels)), labels, most, self.random)
        self.tuned_share = len(used) / len(labels)
        sample = self.training.part(used)
        enough = folds.subjects or np.inf
        indices = splits(sample.labels, self.random, sample.groups, enough, folds.count)
        if not indices:
            return None
        held = sample.part(np.concatenate([held for _, held in indices]))
        return Split(sample, indices, held, self.asked(held.rows) if folds.copies else None)

    def asked(self, rows: Array) -> Array:
        """Return what is scored for these held rows: they themselves, or their noisy copies."""
        if not self._folds.copies:
            return rows
        shape = len(rows), self._folds.copies, rows.shape[1]
        noise = generator(*self._seed_names, "held copies").standard_normal(shape)
        return rows[:, None] + np.sqrt(self._folds.epsilon) * noise

    def stream(self, *purpose: object) -> np.random.Generator:
        """Return a new stream for features or a fit on the folds."""
        if self._seed is None:
            return generator(*self._seed_names, *purpose)
        return np.random.default_rng(self._seed)

    def final_stream(self) -> np.random.Generator:
        """Return the stream for features or a fit once the grid point is chosen."""
        return self.random if self._seed is None else np.random.default_rng(self._seed)
