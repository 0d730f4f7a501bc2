"""All that a fit produces. The estimator and the command are two fronts on it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..core.detector import Detector
from ..core.problem import Solution
from .settings import Parameters


class Stream(IntEnum):
    """Independent random streams of one seed: no answer depends on what was asked before."""

    FIT = 0
    CERTIFICATE = 1
    WORST_CASE = 2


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

    def random(self, stream: Stream) -> np.random.Generator:
        return np.random.default_rng([self.seed, stream])
