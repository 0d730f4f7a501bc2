"""Reading prepared samples. A trial is one training sample of some size, clean or flipped."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.filling import fill_values, filled

from .seeds import generator


@dataclass
class Training:
    """Rows to fit on, with the preprocessing that was learned from them alone."""

    rows: Array
    labels: Array
    groups: Array | None
    image_shape: tuple[int, ...] | None
    _fill: Array
    _centre: Array
    _scale: Array
    # The fits on exactly these rows that methods share.
    fits: dict[object, Any] = field(default_factory=dict, init=False)

    def part(self, index: Array) -> "Training":
        groups = None if self.groups is None else self.groups[index]
        return replace(self, rows=self.rows[index], labels=self.labels[index], groups=groups)

    def prepare(self, rows: Array) -> Array:
        return (filled(rows.astype(float), self._fill) - self._centre) / self._scale


def training_sample(raw: Array, labels: Array, groups: Array | None, spec: dict) -> Training:
    """Learn the filling and the ``spec``'s scaling from these rows; "raw" leaves blanks too."""
    fill = np.full(1, np.nan) if spec["scaling"] == "raw" else fill_values(raw.astype(float))
    rows = filled(raw.astype(float), fill)
    centre, scale = np.zeros(1), np.ones(1)
    if spec["scaling"] == "columns":
        centre, scale = rows.mean(axis=0), np.where(np.ptp(rows, axis=0), rows.std(axis=0), 1)
    elif spec["scaling"] == "common":
        centre[0], scale[0] = rows.mean(), np.sqrt(rows.var(axis=0).mean()) or 1.0
    shape = tuple(spec["image_shape"]) if "image_shape" in spec else None
    return Training((rows - centre) / scale, labels, groups, shape, fill, centre, scale)


@dataclass
class Trial:
    name: str
    train_size: int
    number: int
    flipped: bool
    test_key: str
    can_validate: bool
    _spec: dict[str, Any]
    _arrays: Any

    def _array(self, field: str) -> Array:
        return self._arrays[f"{self.name}/{field}"]

    def random(self, settings: dict[str, Any], *purpose: object) -> np.random.Generator:
        return generator(settings["seed"], settings["dataset"], self.name, *purpose)

    def whole(self) -> Training:
        return self._training(slice(None))

    def halves(self) -> tuple[Training, Array, Array]:
        """The half to fit on, and the other half's prepared rows and labels."""
        held = self._array("held")
        training = self._training(~held)
        return training, training.prepare(self._array("rows")[held]), self._array("labels")[held]

    def _training(self, chosen: Any) -> Training:
        return training_sample(
            self._array("rows")[chosen],
            self._array("labels")[chosen],
            self._array("groups")[chosen] if self._spec["grouped"] else None,
            self._spec,
        )


def read_trials(path: str) -> Iterator[Trial]:
    with np.load(path) as arrays:
        index = json.loads(arrays["index"].item())
        for entry in index["trials"]:
            yield Trial(**entry, _spec=index["spec"], _arrays=arrays)


def read_test(path: str, trial: Trial) -> tuple[Array, Array]:
    with np.load(path) as arrays:
        return arrays[f"{trial.test_key}/rows"], arrays[f"{trial.test_key}/labels"]


def error_rates(decisions: Array, labels: Array) -> dict[str, float]:
    """A positive decision is for H2."""
    return rates_of((decisions > 0) != labels, labels)


def rates_of(wrong: Array, labels: Array) -> dict[str, float]:
    type1, type2 = (float(wrong[labels == k].mean()) for k in (0, 1))
    overall = float(wrong.mean())
    return {
        "type1": type1,
        "type2": type2,
        "max_error": max(type1, type2),
        "overall_error": overall,
    }
