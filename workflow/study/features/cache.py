"""Work that the methods, readings and grid points of one trial share."""

import hashlib
import json
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.caching import RowFunction, clock, through_cache, using_cache
from sinkhorn_detector.features.feature_map import FeatureMap

# This many numbers take 400 MB, which holds the images of one trial of the paper's study.
MAX_ENTRIES = 50_000_000
# A map's features take little room, so they are kept even once the activations have filled it.
MOST_FEATURES = 1000
DIGEST_BYTES = 16

Result = TypeVar("Result")


class TrialCache:
    """A network's result for each row that it has seen, and whole maps and clouds.

    Rows are known by their content. Whoever looks a result up is charged the time that it took.
    """

    def __init__(self) -> None:
        self.saved_seconds = 0.0
        self.drawn: dict[str, tuple[Any, Any, float]] = {}
        self._known: dict[bytes, tuple[Array, float]] = {}
        self._entries = 0

    def __call__(self, network: Sequence[Array], function: RowFunction, rows: Array) -> Array:
        keys = keys_of(network, rows)
        results = {i: self._known[key][0] for i, key in enumerate(keys) if key in self._known}
        self.saved_seconds += sum(self._known[keys[i]][1] for i in results)
        if missing := [i for i in range(len(rows)) if i not in results]:
            start = time.process_time()
            computed = function(rows[missing])
            seconds_each = (time.process_time() - start) / len(missing)
            results |= dict(zip(missing, computed, strict=True))
            if self._entries < MAX_ENTRIES or computed[0].size <= MOST_FEATURES:
                self._known |= {keys[i]: (results[i], seconds_each) for i in missing}
                self._entries += computed.size
        return np.array([results[i] for i in range(len(rows))])


_CURRENT: ContextVar[TrialCache | None] = ContextVar("trial_cache", default=None)


@contextmanager
def sharing_work() -> Iterator[None]:
    """Let the fits within the block share their features, which are forgotten after it."""
    token = _CURRENT.set(cache := TrialCache())
    try:
        with using_cache(cache):
            yield
    finally:
        _CURRENT.reset(token)


def drawn_once(name: Any, random: np.random.Generator, draw: Callable[[], Result]) -> Result:
    """Return ``draw()``, which must follow from ``name`` and from the state of ``random``.

    The stream moves on as if it had been drawn from, so sharing changes no result.
    """
    if (cache := _CURRENT.get()) is None:
        return draw()
    key = json.dumps([name, random.bit_generator.state], sort_keys=True)
    if key in cache.drawn:
        result, random.bit_generator.state, seconds = cache.drawn[key]
        cache.saved_seconds += seconds
        return result
    start = clock()
    result = draw()
    cache.drawn[key] = result, random.bit_generator.state, clock() - start
    return result


def digest_of(*arrays: Array) -> str:
    return hashlib.sha256(b"".join(values.tobytes() for values in arrays)).hexdigest()


def keys_of(network: Sequence[Array], rows: Array) -> list[bytes]:
    name = digest_of(*network).encode()
    return [hashlib.sha256(name + row.tobytes()).digest()[:DIGEST_BYTES] for row in rows]


def is_convolutional(feature_map: FeatureMap) -> bool:
    return feature_map.name in IMAGE_FEATURE_MAPS.values()


def identity(feature_map: FeatureMap) -> list[Array]:
    """Return the arrays that define a fitted map."""
    scaling = feature_map.centre, feature_map.gain, feature_map.mean, feature_map.norm
    return [*feature_map.state.values(), *map(np.asarray, scaling)]


def _single_precision(feature_map: FeatureMap, rows: Array) -> Array:
    # The convolutions are in single precision, so their features have no more digits.
    return feature_map.transform(rows).astype(np.float32)


def for_new_rows(feature_map: FeatureMap) -> RowFunction:
    """Return the map's transform, which looks new images up before it convolves them."""
    if not is_convolutional(feature_map):
        return feature_map.transform
    return partial(through_cache, identity(feature_map), partial(_single_precision, feature_map))
