"""Reading the trials of a block. A trial is one training sample, with its test rows."""

import json
from collections.abc import Container, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array

from ..seeds import generator
from ..training import Training, training_sample

Row = dict[str, Any]


class Condition(NamedTuple):
    """Raw test rows, with the columns that name them in the table of errors."""

    facts: Row
    rows: Array
    labels: Array
    # Where rows that equal a training row were left in, this marks the others.
    novel: Array | None = None


@dataclass
class Trial:
    """``study.sampling.base.Draw`` describes the fields."""

    name: str
    key: list[Any]
    facts: Row
    seed_names: list[Any]
    refit_state: dict[str, Any]
    scaling: str
    keeps_units: bool
    image_shape: list[int] | None
    pixel_shape: list[int] | None
    can_validate: bool
    tests: list[Row]
    archive: Any

    @property
    def size(self) -> int:
        """The training size that the config asked for."""
        return int(self.key[0])

    @property
    def flip(self) -> float:
        return float(self.key[2])

    @cached_property
    def rows(self) -> Array:
        return self.archive[f"{self.name}/rows"]

    @cached_property
    def labels(self) -> Array:
        return self.archive[f"{self.name}/labels"]

    @cached_property
    def groups(self) -> Array | None:
        return self.archive.get(f"{self.name}/groups")

    def random(self, *purpose: object) -> np.random.Generator:
        return generator(*self.seed_names, *purpose)

    def refit_random(self) -> np.random.Generator:
        """Return the stream of every method's final fit, so that all see the same draws."""
        random = np.random.default_rng()
        random.bit_generator.state = self.refit_state
        return random

    def whole(self, own_units: bool = False, on_pixels: bool = False) -> Training:
        """Return the whole sample, in the form that a method declares."""
        return self._training(slice(None), own_units, on_pixels)

    def halves(
        self, own_units: bool = False, on_pixels: bool = False
    ) -> tuple[Training, Array, Array]:
        """Return the half to fit on, and the other half's prepared rows and labels."""
        held = self.archive[f"{self.name}/held"]
        training = self._training(~held, own_units, on_pixels)
        return training, training.prepare(self.rows[held]), self.labels[held]

    def _training(self, chosen: Any, own_units: bool, on_pixels: bool) -> Training:
        rows = self.rows[chosen]
        labels = self.labels[chosen]
        if own_units and self.keeps_units:
            # Such a method finds copies of a row by itself, so it is given no groups either.
            return training_sample(rows, labels, scaling="raw")
        shape = self.image_shape
        columns = slice(None)
        if self.pixel_shape:
            # The row of a photograph is its embedding, followed by its pixels.
            first_pixel = -int(np.prod(self.pixel_shape))
            columns = slice(first_pixel, None) if on_pixels else slice(first_pixel)
            shape = self.pixel_shape if on_pixels else None
        training = training_sample(
            rows,
            labels,
            None if self.groups is None else self.groups[chosen],
            scaling=self.scaling,
            image_shape=tuple(shape) if shape else None,
            columns=columns,
        )
        if (variants := self.archive.get(f"{self.name}/variants")) is not None:
            training.variants = variants[chosen][..., columns].astype(float)
        return training


def read_trials(
    path: str, sizes: Container[int] | None = None, numbers: Container[int] | None = None
) -> Iterator[Trial]:
    """Yield a block's trials, or those of these training sizes and numbers."""
    with np.load(path) as archive:
        for entry in json.loads(archive["index"].item()):
            trial = Trial(**entry, archive=archive)
            has_size = sizes is None or trial.size in sizes
            if has_size and (numbers is None or trial.key[1] in numbers):
                yield trial


def drawn_again(source: str, spec: Row, size: int, seed_names: list[Any]) -> tuple[Array, Array]:
    """Return a trial's generated test rows and labels, which are far smaller as a seed."""
    sample = import_module(source).sampler(spec, [])(size, generator(*seed_names))
    return sample.test_rows, sample.test_labels


class HeldOutRows:
    """A block's test rows. They have a file of their own, which tuning never opens."""

    def __init__(self, path: str) -> None:
        self._path = path
        # Trials often index the same pool of rows, so the last trial's pools are kept.
        self._pools: dict[str, tuple[Array, Array]] = {}

    def of(self, trial: Trial) -> list[Condition]:
        with np.load(self._path) as archive:
            self._pools = {
                name: self._pools.get(name) or (archive[f"{name}/rows"], archive[f"{name}/labels"])
                for name in {test["pool"] for test in trial.tests if "pool" in test}
            }
            conditions = []
            for number, test in enumerate(trial.tests):
                is_stored = "pool" in test
                rows, labels = (
                    self._pools[test["pool"]] if is_stored else drawn_again(**test["recipe"])
                )
                index = archive.get(f"{trial.name}/{number}/chosen", slice(None))
                novel = archive.get(f"{trial.name}/{number}/novel")
                conditions.append(Condition(test["facts"], rows[index], labels[index], novel))
        return conditions
