"""Scoring images once for all the methods of a trial that have the same convolutional filters."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any

from sinkhorn_detector.arrays import Array

# This many numbers take about 200 MB.
MAX_ENTRIES = 25_000_000


class ActivationCache:
    """Results by the arrays that determine them.

    Methods pass it to a feature map for scoring test rows and never for fitting, so it changes
    neither a score nor the time of a fit.
    """

    def __init__(self) -> None:
        self._results: dict[bytes, Array] = {}
        self._entries = 0

    def __call__(self, determinants: Sequence[Array], compute: Callable[[], Array]) -> Array:
        digest = hashlib.sha256()
        for values in determinants:
            digest.update(values.tobytes())
        key = digest.digest()
        if key in self._results:
            return self._results[key]
        result = compute()
        if self._entries < MAX_ENTRIES:
            self._results[key] = result
            self._entries += result.size
        return result

    def __reduce__(self) -> tuple[Any, ...]:
        """A saved detector gets an empty cache, which it still shares with those saved with it."""
        return ActivationCache, ()
