"""A model of encoded rows, in three parts.

``Trained`` is what training made. ``Model.steps`` is what adapting and calibrating added, and
``Model.cache`` is what can be computed again.
"""

from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Solution
from ..guarantees.levels import NullScores
from ..samples.sample import Sample
from ..settings import CAMERA, is_named
from .filling import Filling
from .settings import Level, Parameters, checked_levels

UNDECIDED = -1
PRIVATE_ENDING = ".private"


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
    EXPLANATION = 9
    PILOTS = 10


def stream(seed: int, purpose: Stream) -> np.random.Generator:
    return np.random.default_rng([seed, purpose])


@dataclass(frozen=True)
class Trained:
    """What training was given, and what it made."""

    # ``parameters`` are as the user gave them, and ``chosen`` has training's value for each "auto".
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
    # False in a file before format 5, whose landmarks are rows. Its folds repeat that fit.
    hides_rows: bool = True
    # In such a file, the preset that its fit took, if its settings would now select another.
    first_preset: str = ""
    # The ids of subjects, from a file of an older format that does not say which rows are theirs.
    unplaced_ids: frozenset[str] = frozenset()
    # Both errors at each training site, of a fit without that site.
    site_errors: dict[str, tuple[float, float]] = field(default_factory=dict)
    # The processor time of the chosen plan's features and solve, without tuning. It is not saved.
    solve_seconds: float = 0.0
    # A row is called H1 at or below the first, and H2 above the second. They differ only under two
    # levels. 0, the threshold of ``predict``, lies between them.
    thresholds: tuple[float, float] = (0.0, 0.0)
    # For each level that those thresholds do not assure, a sentence that says why. Such a model
    # is refused, so only a fold, or a file of an earlier release, has any.
    unassured: tuple[str, ...] = ()


class Stage(StrEnum):
    TRAINED = "trained"
    ADAPTED = "adapted"
    CALIBRATED = "calibrated"


@dataclass(frozen=True)
class Adaptation:
    """The step of fitting again for a new site."""

    # The model before any adapting, from which the next adapting starts again.
    origin: "Model"
    # The new site's rows that came without labels. Labelled ones are in the model's sample.
    unlabelled_rows: Array
    has_labels: bool


@dataclass(frozen=True)
class Calibration:
    """The step of setting the threshold from labelled rows of a new site."""

    sample: Sample
    # Each row's score against a threshold that was set without it; shape (n, 1).
    scores: Array
    # False if the model was trained on all the subjects that the threshold depends on.
    has_new_subjects: bool = True
    # As in ``Trained``.
    unplaced_ids: frozenset[str] = frozenset()
    # False if the training rows were not at hand, to look for copies and known subjects.
    was_checked: bool = True


@dataclass(frozen=True)
class Cache:
    """What is computed on first use, and is None until then."""

    # The training rows' out-of-fold scores: a column for each repeat of the cross-validation, and
    # NaN for a row that could not be held out.
    held_out: Array | None = None
    # The same from folds that heed only the declared subjects, if those would differ much.
    declared_held_out: Array | None = None
    # The scores behind p-values.
    null_scores: NullScores | None = None
    # After a fit for drift: the log chance that each row of the reference sample errs under it, and
    # the same for some training rows of each class, which plan the bounds.
    cloud_errors: Array | None = None
    pilots: tuple[Array, Array] | None = None


@dataclass(frozen=True)
class Model(Trained):
    # In the order in which they were taken, and only the last of each kind.
    steps: tuple[Adaptation | Calibration, ...] = ()
    cache: Cache = Cache()

    def after(self, step: Adaptation | Calibration) -> "Model":
        """Return the model with this as its last step."""
        others = [earlier for earlier in self.steps if type(earlier) is not type(step)]
        pilots = self.cache.pilots if isinstance(step, Calibration) else None
        return replace(self, steps=(*others, step)).caching(cloud_errors=None, pilots=pilots)

    def caching(self, **computed: Any) -> "Model":
        return replace(self, cache=replace(self.cache, **computed))

    @property
    def stage(self) -> Stage:
        if not self.steps:
            return Stage.TRAINED
        return Stage.ADAPTED if isinstance(self.steps[-1], Adaptation) else Stage.CALIBRATED

    @property
    def is_adapted(self) -> bool:
        return any(isinstance(step, Adaptation) for step in self.steps)

    @property
    def is_calibrated(self) -> bool:
        return any(isinstance(step, Calibration) for step in self.steps)

    @property
    def adaptation(self) -> Adaptation:
        (found,) = (step for step in self.steps if isinstance(step, Adaptation))
        return found

    @property
    def calibration(self) -> Calibration:
        (found,) = (step for step in self.steps if isinstance(step, Calibration))
        return found

    def require_rows(self, purpose: str) -> None:
        if not self.sample.has_rows:
            raise ValueError(
                f"{purpose} needs the training rows. They are in the private file, whose name is "
                f"the detector's with {PRIVATE_ENDING} added; put it beside the detector, or ask "
                "its owner"
            )

    @property
    def is_for_camera(self) -> bool:
        return is_named(self.chosen["drift"], CAMERA)

    @property
    def has_rows_as_landmarks(self) -> bool:
        return not self.hides_rows and "landmarks" in self.detector.feature_map.state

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
        return self.adaptation.origin if self.is_adapted else self

    @property
    def reference_sample(self) -> Sample:
        """The labelled rows that the threshold was set from."""
        return self.calibration.sample if self.is_calibrated else self.sample

    @property
    def is_adapted_blindly(self) -> bool:
        """Whether its last step was adapting without labels."""
        return self.stage is Stage.ADAPTED and not self.adaptation.has_labels

    @property
    def trained_on_calibration(self) -> bool:
        """Whether its last step was adapting with labels, which trains on the calibration rows."""
        return self.stage is Stage.ADAPTED and self.adaptation.has_labels

    @property
    def unproven(self) -> str:
        """Why nothing is promised about new rows. It is empty if the promises hold."""
        if self.is_adapted_blindly:
            return (
                "the detector was adapted without labels, which proves nothing about the new site; "
                "calibrate it there, or judge it on labelled rows"
            )
        if self.is_calibrated and not self.calibration.has_new_subjects:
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
        moved = replace(self, detector=self.detector.shifted(middle), thresholds=(low, high))
        null_scores = self.cache.null_scores
        return moved.caching(null_scores=null_scores and null_scores.shifted(middle))
