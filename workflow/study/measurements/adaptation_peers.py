"""Other ways to use a new site's unlabelled rows.

Each maps that site's rows onto the training site's, so that one classifier serves every site. All
take the standardised training rows, the rows given, and the rows to map.
"""

import os
from collections.abc import Callable
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.columns import varies

# There may be more columns than rows, and skada's default of 1e-8 then blows up noise.
TRANSPORT_RIDGE = 0.1
# skada imports POT, which would import torch for nothing.
os.environ.setdefault("POT_BACKEND_DISABLE_PYTORCH", "1")


def _by_skada(adapter: Any, training: Array, given: Array, rows: Array) -> Array:
    domains = np.repeat([1, -1], [len(given), len(training)])
    adapter.fit(np.vstack([given, training]), sample_domain=domains)
    return adapter.transform(rows, sample_domain=np.ones(len(rows), int), allow_source=True)


def _coral(training: Array, given: Array, rows: Array) -> Array:
    from skada import CORALAdapter

    return _by_skada(CORALAdapter(), training, given, rows)


def _transport(training: Array, given: Array, rows: Array) -> Array:
    from skada import LinearOTMappingAdapter

    return _by_skada(LinearOTMappingAdapter(TRANSPORT_RIDGE), training, given, rows)


def _combat(training: Array, given: Array, rows: Array) -> Array:
    from pycombat import Combat

    if (used := varies(training) | varies(given)).sum() < 2:
        return _standardised(training, given, rows)
    batches = np.repeat([0, 1], [len(training), len(given)])
    combat = Combat().fit(np.vstack([training, given])[:, used], batches)
    # It moves both sites, each column along a straight line; two probes undo the training site's.
    probes = np.outer([0.0, 1.0], np.ones(used.sum()))
    moved = combat.transform(np.vstack([probes, rows[:, used]]), np.repeat([0, 1], [2, len(rows)]))
    mapped = rows.copy()
    mapped[:, used] = (moved[2:] - moved[0]) / (moved[1] - moved[0])
    return mapped


def _standardised(training: Array, given: Array, rows: Array) -> Array:
    return (rows - given.mean(axis=0)) / np.where(varies(given), given.std(axis=0), 1)


# The package that each needs, and the map.
MAPS: dict[str, tuple[str, Callable[[Array, Array, Array], Array]]] = {
    "CORAL": ("skada", _coral),
    "linear transport": ("skada", _transport),
    "ComBat": ("pycombat", _combat),
    "each site standardised": ("numpy", _standardised),
}
