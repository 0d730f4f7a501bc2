"""Fitted detectors between jobs.

They are pickled, so these files are intermediate results and not a format to exchange.
"""

import pickle
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import cloudpickle

from sinkhorn_detector.io.atomic import replacing

from .methods.base import Classifier
from .trials import Trial

# The models of one trial, by method, each with the form in which it takes its rows.
Models = dict[str, tuple[Classifier, tuple[bool, bool]]]


@contextmanager
def model_writer(path: str) -> Iterator[Callable[[Trial, Models], None]]:
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        yield lambda trial, models: archive.writestr(trial.name, cloudpickle.dumps(models))


def read_models(path: str, trial: Trial) -> Models:
    """Return the trial's models, or none if they were not kept."""
    with zipfile.ZipFile(path) as archive:
        return pickle.loads(archive.read(trial.name)) if trial.name in archive.namelist() else {}
