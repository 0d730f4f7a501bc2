"""Scoring images once for the methods of a trial that have the same convolutional network."""

import hashlib
from collections.abc import Callable
from unittest.mock import patch

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import steady_ntk
from sinkhorn_detector.features.base import State

Decision = Callable[[Array], Array]
# Of a trial's results, about 200 MB are kept.
MAX_ENTRIES = 25_000_000


def remembering(is_shared: bool) -> Callable[[Decision], Decision]:
    """Wraps decisions. Their scores stay the same to the last digit, and no fit gets faster."""
    known: dict[bytes, Array] = {}
    compute = steady_ntk.energies

    def energies(state: State, inputs: Array) -> Array:
        parts = [state[name] for name in ("shape", "style", "mirror", "filters0", "filters1")]
        key = hashlib.sha256(b"".join(part.tobytes() for part in (*parts, inputs))).digest()
        if (found := known.get(key)) is None:
            found = compute(state, inputs)
            if sum(own.size for own in known.values()) < MAX_ENTRIES:
                known[key] = found
        return found

    return patch.object(steady_ntk, "energies", energies) if is_shared else lambda own: own
