"""What happens to independent rows between being measured and reaching the detector."""

from collections.abc import Callable

import numpy as np

from sinkhorn_detector.arrays import Array

# The share of cells, or of whole rows, that were not measured.
UNMEASURED = 0.15
IMPUTED_VALUE = 0.37
Step = Callable[[Array, np.random.Generator], Array]


def _blank_cells(rows: Array, random: np.random.Generator) -> Array:
    return np.where(random.random(rows.shape) < UNMEASURED, np.nan, rows)


def _blank_rows(rows: Array, random: np.random.Generator) -> Array:
    return np.where(random.random((len(rows), 1)) < UNMEASURED, np.nan, rows)


def _imputed(rows: Array, random: np.random.Generator) -> Array:
    return np.nan_to_num(_blank_rows(rows, random), nan=IMPUTED_VALUE)


def _projected(rows: Array, random: np.random.Generator) -> Array:
    """Mix the columns by a fixed rotation, which hides that ties are ties."""
    mixing = np.random.default_rng(0).standard_normal((rows.shape[1], rows.shape[1]))
    return rows @ np.linalg.qr(mixing)[0]


STEPS: dict[str, Step] = {
    "skewed": lambda rows, _: np.exp(3 * rows),
    "rounded": lambda rows, _: np.round(rows),
    "zero-inflated": lambda rows, _: np.maximum(rows - 1, 0),
    "saturated": lambda rows, _: np.minimum(rows, 1),
    "yes-no": lambda rows, _: 1.0 * (rows > 1.2),
    "projected": _projected,
    "imputed": _imputed,
    "missing-cells": _blank_cells,
    "blank-rows": _blank_rows,
}
# A composed kind takes at most one step from each of these, in this order.
STAGES = (
    ("skewed", "rounded", "zero-inflated", "saturated", "yes-no"),
    ("projected",),
    ("imputed", "missing-cells", "blank-rows"),
    ("sorted",),
)


def steps_of(kind: str, random: np.random.Generator) -> tuple[str, ...]:
    if kind == "composed":
        return tuple(str(random.choice(stage)) for stage in STAGES if random.random() < 0.6)
    return ("yes-no", "projected") if kind == "projected-checklist" else (kind,)
