"""The features of test images, computed once for all the methods that share a feature map.

They only fill a cache, so an image that is missing here is convolved by the job that needs it.
"""

from collections.abc import Callable, Iterable

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import using_cache

from ..features.cache import ActivationCache, for_new_rows, identity, keys_of, write_known
from ..features.settings import Settings
from ..features.views import through_map
from ..methods.base import Options
from ..sampling.trials import Condition, Trial
from ..store import array_writer
from ..training import Training
from ..tuning.search import Folds, Form, Search
from .conditions import measured

# From a trial and its training sample to the prepared rows that every method will be asked about.
Asked = Callable[[Trial, Training], list[Array]]


def protocols_rows(conditions: Iterable[Condition], training: Training) -> list[Array]:
    return [training.prepare(condition.rows) for condition in conditions]


def conditions_rows(
    condition: str, options: Options, trial: Trial, training: Training, clean: Condition
) -> list[Array]:
    """Return the rows that a further condition asks a detector about, if that always scores 0."""
    asked = []

    def decision(rows: Array) -> Array:
        asked.append(rows)
        return np.zeros(len(rows))

    measured(condition, options, trial, training, clean, decision)
    return asked


def write_test_features(
    trials: Iterable[Trial], form: Form, folds: Folds, maps: list[Settings], asked: Asked, path: str
) -> None:
    """Fit each map as a method's final fit will, and store its features of the rows."""
    with array_writer(path) as write:
        for trial in trials:
            rows = np.concatenate(asked(trial, trial.whole(form.own_units, form.on_pixels)))
            known: dict[bytes, Array] = {}
            with using_cache(ActivationCache()):
                for settings in maps:
                    search = Search.of(trial, form, folds)
                    view = through_map(search.training, settings, search.final_stream())
                    assert view.feature_map is not None
                    features = for_new_rows(view.feature_map)(rows)
                    known |= zip(keys_of(identity(view.feature_map), rows), features, strict=True)
            write_known(write, trial.name, known)
