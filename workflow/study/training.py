"""The rows that a method is fitted on."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.filling import fill_values, filled


@dataclass(frozen=True)
class Preprocessing:
    """The imputation and scaling that were learned from the training rows alone."""

    columns: slice
    fill: Array
    centre: Array
    scale: Array

    def __call__(self, rows: Array) -> Array:
        return (filled(rows[:, self.columns].astype(float), self.fill) - self.centre) / self.scale


@dataclass
class Training:
    """Prepared rows. Labels are 0 for H1 and 1 for H2, and rows of a group belong together."""

    rows: Array
    labels: Array
    groups: Array | None
    image_shape: tuple[int, ...] | None
    # Turns further raw rows into prepared ones.
    prepare: Preprocessing
    # Each row's cloud, or each photograph under every change of the camera; (n, copies, columns).
    variants: Array | None = None
    # Work on exactly these rows that the grid points of one job can share.
    fits: dict[object, Any] = field(default_factory=dict, init=False)

    def part(self, index: Array) -> "Training":
        return replace(
            self,
            rows=self.rows[index],
            labels=self.labels[index],
            groups=None if self.groups is None else self.groups[index],
            variants=None if self.variants is None else self.variants[index],
        )


def training_sample(
    raw: Array,
    labels: Array,
    groups: Array | None = None,
    *,
    scaling: str,
    image_shape: tuple[int, ...] | None = None,
    columns: slice = slice(None),
) -> Training:
    """Learn the preprocessing from these rows, and apply it.

    ``scaling`` is as in the config, or "raw" to leave the blanks in as well.
    """
    rows = raw[:, columns].astype(float)
    fill = np.full(1, np.nan) if scaling == "raw" else fill_values(rows)
    rows = filled(rows, fill)
    centre = np.zeros(1)
    scale = np.ones(1)
    if scaling == "columns":
        centre = rows.mean(axis=0)
        scale = np.where(np.ptp(rows, axis=0), rows.std(axis=0), 1)
    elif scaling == "common":
        centre[0] = rows.mean()
        scale[0] = np.sqrt(rows.var(axis=0).mean()) or 1.0
    elif scaling == "range":
        centre[0] = rows.min()
        scale[0] = np.ptp(rows) or 1.0
    prepare = Preprocessing(columns, fill, centre, scale)
    return Training((rows - centre) / scale, labels, groups, image_shape, prepare)
