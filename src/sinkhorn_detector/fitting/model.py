"""All that a fit produces. The estimator and the command are two fronts on it."""

from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np

from ..arrays import Array
from ..core.detector import Detector
from ..core.problem import Solution
from ..guarantees.levels import NullScores
from .sample import Sample
from .settings import GivenSettings, Parameters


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
    """``parameters`` are as the user gave them, and the other fields as the fit settled them."""

    parameters: Parameters
    seed: int
    detector: Detector
    solution: Solution
    features: str
    feature_scale: float | None
    margin: float
    # The subject of each of the detector's rows. None in a file of format 1, whose fit cannot be
    # repeated: it lacks its groups, and its defaults are gone.
    groups: Array | None = None
    drift: Array | None = None
    # Each of those rows' scores from a whole fit without it, or NaN; found on demand.
    held_out: Array | None = None
    null_scores: NullScores | None = None
    # The rows of a new site that the threshold was last set from.
    calibration: Sample | None = None
    # Settings that repeat this fit with no choice left open. They are not saved.
    settled: GivenSettings | None = None

    def random(self, purpose: Stream) -> np.random.Generator:
        return stream(self.seed, purpose)

    @property
    def sample(self) -> Sample:
        """The training rows, H1's first."""
        samples = self.detector.samples
        labels = np.repeat([0, 1], [len(rows) for rows in samples])
        groups = np.arange(len(labels)) if self.groups is None else self.groups
        return Sample(np.concatenate(samples) * self.detector.units, labels, groups)

    def with_threshold(self, threshold: float, null_scores: NullScores | None) -> "Model":
        """The model whose scores, those of the null rows too, are lower by ``threshold``."""
        moved = None if null_scores is None else null_scores.shifted(threshold)
        return replace(self, detector=self.detector.shifted(threshold), null_scores=moved)
