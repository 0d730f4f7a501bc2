"""Convolving each image once for all the methods of a trial that have the same filters."""

import hashlib
import time
from collections.abc import Sequence

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import RowFunction

# This many numbers take 400 MB, which holds the images of one trial of the paper's study.
MAX_ENTRIES = 50_000_000


class ActivationCache:
    """A network's result for each row that it has seen."""

    def __init__(self) -> None:
        self.saved_seconds = 0.0
        self._known: dict[tuple[bytes, bytes], tuple[Array, float]] = {}
        self._entries = 0

    def __call__(self, network: Sequence[Array], function: RowFunction, rows: Array) -> Array:
        name = _digest(b"".join(values.tobytes() for values in network))
        keys = [(name, _digest(row.tobytes())) for row in rows]
        results = {i: self._known[key][0] for i, key in enumerate(keys) if key in self._known}
        self.saved_seconds += sum(self._known[keys[i]][1] for i in results)
        if missing := [i for i in range(len(rows)) if i not in results]:
            start = time.perf_counter()
            computed = function(rows[missing])
            seconds_each = (time.perf_counter() - start) / len(missing)
            results |= dict(zip(missing, computed, strict=True))
            if self._entries < MAX_ENTRIES:
                self._known |= {keys[i]: (results[i], seconds_each) for i in missing}
                self._entries += computed.size
        return np.array([results[i] for i in range(len(rows))])


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()
