"""A model of encoded rows, and the stages that it passes through.

A model is first trained. It can then be adapted to a new site, or calibrated there, any number of
times. ``Model.stage`` names the last of these steps, and each step leaves a record of its rows.
"""

from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Solution
from ..guarantees.levels import NullScores
from ..samples.sample import Sample
from .filling import Filling
from .settings import Level, Parameters, checked_levels

UNDECIDED = -1


class Stream(IntEnum):
    """Independent random streams of one seed: no answer depends on what was asked before."""

    FIT = 0
    CERTIFICATE = 1
    WORST_CASE = 2
    TUNING = 3
    FOLDS = 4
    LEVEL = 5
    BOUNDS = 6
    REFINE = 7
    NOVELTY = 8


def stream(seed: int, purpose: Stream) -> np.random.Generator:
    return np.random.default_rng([seed, purpose])


class Stage(StrEnum):
    TRAINED = "trained"
    ADAPTED = "adapted"
    CALIBRATED = "calibrated"


@dataclass(frozen=True)
class Adaptation:
    """The record of adapting. Labelled rows of the new site are in the model's ``Calibration``."""

    # The model before any adapting, from which the next adapting starts again.
    origin: "Model"
    unlabelled_rows: Array | None = None


@dataclass(frozen=True)
class Calibration:
    """The labelled rows of a new site that the threshold was last set from."""

    sample: Sample
    # As in ``Model``.
    unplaced_ids: frozenset[str] = frozenset()
    # False if the model was trained on all the subjects that the threshold depends on.
    has_new_subjects: bool = True


@dataclass(frozen=True)
class Model:
    # What training was given, and what it made. ``parameters`` are as the user gave them, and
    # ``chosen`` has the value that training chose for each "auto".
    parameters: Parameters
    chosen: Parameters
    seed: int
    filling: Filling
    detector: Detector
    solution: Solution
    sample: Sample
    # The margin as a share of the widest useful one; None in files before format 3.
    margin_share: float | None
    # False in a file of format 1, which lacks its groups, and whose defaults are gone.
    repeatable: bool = True
    # The ids of subjects, from a file of an older format that does not say which rows are theirs.
    unplaced_ids: frozenset[str] = frozenset()
    # Both errors at each training site, of a fit without that site.
    site_errors: dict[str, tuple[float, float]] = field(default_factory=dict)
    # The processor time of the chosen plan's features and solve, without tuning. It is not saved.
    solve_seconds: float = 0.0

    # A row is called H1 at or below the first, and H2 above the second. They differ only under two
    # levels. 0, the threshold of ``predict``, lies between them.
    thresholds: tuple[float, float] = (0.0, 0.0)

    # What has happened since.
    stage: Stage = Stage.TRAINED
    adaptation: Adaptation | None = None
    calibration: Calibration | None = None

    # These are computed on first use. ``held_out`` has the out-of-fold scores of
    # ``reference_sample``: a column for each repeat of the cross-validation, and NaN for a row that
    # could not be held out. ``null_scores`` are those behind p-values.
    held_out: Array | None = None
    null_scores: NullScores | None = None
    # As ``held_out``, from folds that heed only the declared subjects, if those would differ much.
    declared_held_out: Array | None = None

    def random(self, purpose: Stream) -> np.random.Generator:
        return stream(self.seed, purpose)

    def decision(self, rows: Array) -> Array:
        """Return the rows' scores, which are positive for H2."""
        return self.detector.decision(self.filling(rows))

    def calls(self, scores: Array) -> Array:
        """Return 0 for H1, 1 for H2, or ``UNDECIDED``."""
        low, high = self.thresholds
        return np.select([scores <= low, scores > high], [0, 1], UNDECIDED)

    @property
    def levels(self) -> tuple[Level, ...]:
        return checked_levels(self.parameters)

    @property
    def may_decline(self) -> bool:
        return len(self.levels) == 2

    @property
    def is_strict(self) -> bool:
        """Whether its levels are kept with a stated probability, and not on average."""
        return any(level.delta is not None for level in self.levels)

    @property
    def origin(self) -> "Model":
        """The model before any adapting."""
        return self if self.adaptation is None else self.adaptation.origin

    @property
    def reference_sample(self) -> Sample:
        """The labelled rows that the threshold was set from."""
        return self.sample if self.calibration is None else self.calibration.sample

    @property
    def unlabelled_rows(self) -> Array | None:
        """The rows that it was adapted to, if they came without labels."""
        return None if self.adaptation is None else self.adaptation.unlabelled_rows

    @property
    def trained_on_calibration(self) -> bool:
        """Whether its last step was adapting with labels, which trains on the calibration rows."""
        return self.stage is Stage.ADAPTED and self.unlabelled_rows is None

    @property
    def unproven(self) -> str:
        """Why nothing is promised about new rows. It is empty if the promises hold."""
        if self.stage is Stage.ADAPTED and self.unlabelled_rows is not None:
            return (
                "the detector was adapted without labels, which proves nothing about the new site; "
                "calibrate it there, or judge it on labelled rows"
            )
        if self.calibration is not None and not self.calibration.has_new_subjects:
            return "it was calibrated on subjects that it was trained on; calibrate on new ones"
        return ""

    @property
    def drift(self) -> Array | None:
        """Gaussian drift, in standard deviations of each column."""
        drift = self.chosen["drift"]
        return None if drift is None or isinstance(drift, str) else np.array(drift, float)

    def with_thresholds(self, thresholds: dict[int, float], balanced: float) -> "Model":
        """Return the model whose level on each class k has the threshold ``thresholds[k]``.

        With two, ``predict`` takes the threshold between them that is nearest to the balanced one.
        If they cross, that one keeps both levels, and no row is undecided.
        """
        ends = sorted(thresholds.values()) or [balanced]
        middle = float(np.clip(balanced, ends[0], ends[-1]))
        low = min(thresholds.get(1, middle) - middle, 0.0)
        high = max(thresholds.get(0, middle) - middle, 0.0)
        return replace(
            self,
            detector=self.detector.shifted(middle),
            null_scores=None if self.null_scores is None else self.null_scores.shifted(middle),
            thresholds=(low, high),
        )
