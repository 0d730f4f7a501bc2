"""Fitted detectors between jobs.

They are pickled, so these files are intermediate results and not a format to exchange.
"""

import pickle
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.feature_map import FeatureMap
from sinkhorn_detector.io.atomic import replacing

from ..methods.base import Classifier, Options
from ..sampling.trials import Trial


class ForTesting(NamedTuple):
    """What further tests and Figure 1 need of a detector."""

    decision: Callable[[Array], Array]
    status: str
    chosen: Options
    feature_map: FeatureMap | None
    theta: Array | None


class ForAmending(NamedTuple):
    """A whole model for other methods to start from, with its stream and the time that it took."""

    model: Classifier
    random: np.random.Generator
    seconds: float


@contextmanager
def model_writer(path: str) -> Iterator[Callable[[Trial, ForTesting | ForAmending], None]]:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        yield lambda trial, saved: archive.writestr(
            f"{trial.name}/{type(saved).__name__}", cloudpickle.dumps(saved)
        )


def read_model(path: str, trial: Trial, kind: type) -> Any:
    """Return what was saved of the trial's model, which is of one of the two kinds above."""
    with zipfile.ZipFile(path) as archive:
        return pickle.loads(archive.read(f"{trial.name}/{kind.__name__}"))
