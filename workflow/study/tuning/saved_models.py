"""Fitted detectors between jobs.

They are pickled, so these files are intermediate results and not a format to exchange.
"""

import pickle
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.base import State
from sinkhorn_detector.features.feature_map import FeatureMap, implementation

from ..methods.base import Classifier, Options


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


def _with_slopes(feature_map: FeatureMap, restore: Callable[[State], State]) -> FeatureMap:
    return replace(feature_map, state=restore(feature_map.state))


class Pickler(cloudpickle.Pickler):
    """Leaves out the largest array of an NTK, which follows from its others."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, FeatureMap) and "landmark_slopes" in value.state:
            state = {name: x for name, x in value.state.items() if name != "landmark_slopes"}
            restore = implementation("ntk").with_landmark_slopes
            return _with_slopes, (replace(value, state=state), restore)
        return super().reducer_override(value)


@contextmanager
def model_writer(path: str) -> Iterator[Callable[[str, list], None]]:
    """Yield a function that saves a trial's ``ForTesting``, its ``ForAmending``, or both."""
    with zipfile.ZipFile(path, "w") as archive:

        def save(name: str, forms: list) -> None:
            # One pickler writes both, so their arrays are stored once. The first can be read alone.
            with archive.open(name, "w", force_zip64=True) as member:
                pickler = Pickler(member)
                for form in forms:
                    pickler.dump(form)

        yield save


def read_model(path: str, name: str, kind: type) -> Any:
    """Return what was saved of a trial's model, which is of one of the two kinds above."""
    with zipfile.ZipFile(path) as archive, archive.open(name) as member:
        unpickler = pickle.Unpickler(member)
        while not isinstance(form := unpickler.load(), kind):
            pass
        return form
