"""The features of a block's folds, built once for all the methods and grid points that use them."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.caching import clock, using_cache

from ..features.cache import ActivationCache
from ..features.settings import Settings
from ..features.views import through_map
from ..sampling.trials import Trial
from ..store import array_writer
from .search import HALF, Folds, Form, Search, Split


def write_features(
    trials: Iterable[Trial], form: Form, folds: Folds, settings: Settings, path: str
) -> None:
    # A half split is never subsampled, so it can be large. Convolutions have no more digits.
    is_single = folds.count == HALF or settings["kind"] in IMAGE_FEATURE_MAPS
    precision = np.float32 if is_single else np.float64
    with array_writer(path) as write:
        for trial in trials:
            search = Search.of(trial, form, folds)
            if search.split is None:
                continue
            with using_cache(ActivationCache()):
                start = clock()
                view = through_map(search.split.sample, settings, search.stream("tuning draws"))
                seen = search.split.through(view)
                write(f"{trial.name}/seconds", np.array(clock() - start))
            arrays = {"rows": seen.sample.rows, "clouds": seen.sample.variants, "apart": seen.apart}
            for name, values in arrays.items():
                if values is not None:
                    write(f"{trial.name}/{name}", values.astype(precision, copy=False))


def read_features(archive: np.lib.npyio.NpzFile, trial: Trial, split: Split) -> tuple[Split, float]:
    """Return the split with its features in place of its rows, and the time that they took."""

    def read(name: str) -> Array:
        return archive[f"{trial.name}/{name}"].astype(float, copy=False)

    clouds, apart = (
        read(name) if f"{trial.name}/{name}" in archive else None for name in ("clouds", "apart")
    )
    sample = replace(split.sample, rows=read("rows"), variants=clouds)
    return replace(split, sample=sample, apart=apart), float(read("seconds"))
