"""All that a fit produces from rows of numbers."""

from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Solution
from ..guarantees.levels import NullScores
from ..samples.sample import Sample
from .filling import Filling
from .settings import Level, Parameters, checked_level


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


def stream(seed: int, purpose: Stream) -> np.random.Generator:
    return np.random.default_rng([seed, purpose])


@dataclass(frozen=True)
class Model:
    # As the user gave them, and as the fit settled them.
    parameters: Parameters
    settled: Parameters
    seed: int
    filling: Filling
    detector: Detector
    solution: Solution
    sample: Sample
    # The margin over the widest useful one; None in files before format 3.
    margin_share: float | None
    # False in a file of format 1, which lacks its groups, and whose defaults are gone.
    repeatable: bool = True
    # The ids of the subjects behind ``sample``, and behind ``calibration``.
    subjects: frozenset[str] = frozenset()
    calibration_subjects: frozenset[str] = frozenset()
    # The labelled rows of a new site that the threshold was last set from.
    calibration: Sample | None = None
    # Scores of those rows, or else of ``sample``, that did not flatter them, or NaN; on demand.
    held_out: Array | None = None
    null_scores: NullScores | None = None
    # Both errors at each training site, of a fit without that site.
    site_errors: dict[str, tuple[float, float]] = field(default_factory=dict)
    # After adapting: the model that was adapted, and the rows that it was given.
    origin: "Model | None" = None
    adapted_on: Array | None = None
    # Why nothing is promised about new rows, if nothing is.
    unproven: str = ""
    # The time of the chosen plan's features and solve, without the tuning. It is not saved.
    solve_seconds: float = 0.0

    def random(self, purpose: Stream) -> np.random.Generator:
        return stream(self.seed, purpose)

    def decision(self, rows: Array) -> Array:
        """Positive for H2."""
        return self.detector.decision(self.filling(rows))

    @property
    def level(self) -> Level | None:
        return checked_level(self.parameters)

    @property
    def trained_on_calibration(self) -> bool:
        """As it is after adapting with labels, until it is calibrated again."""
        if self.origin is None or self.calibration is None:
            return False
        added = self.sample.rows[len(self.origin.sample.rows) :]
        return np.array_equal(added, self.filling(self.calibration.rows))

    @property
    def drift(self) -> Array | None:
        """Gaussian drift, in standard deviations of each column."""
        drift = self.settled["drift"]
        return None if drift is None or isinstance(drift, str) else np.array(drift, float)

    def with_threshold(self, threshold: float, null_scores: NullScores | None) -> "Model":
        """The model whose scores, those of the null rows too, are lower by ``threshold``."""
        moved = None if null_scores is None else null_scores.shifted(threshold)
        return replace(self, detector=self.detector.shifted(threshold), null_scores=moved)
