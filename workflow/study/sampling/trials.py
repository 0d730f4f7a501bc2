"""Reading the trials of a block. A trial is one training sample, with its test rows."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.samples.sample import has_both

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
    flip_state: dict[str, Any] | None
    scaling: str
    keeps_units: bool
    image_shape: list[int] | None
    pixel_shape: list[int] | None
    tests: list[Row]
    rows: Array
    labels: Array
    groups: Array | None
    held: Array
    variants: Array | None
    # The share of its labels that are flipped.
    flip: float = 0.0

    @property
    def size(self) -> int:
        """The training size that the config asked for."""
        return int(self.key[0])

    @property
    def can_validate(self) -> bool:
        return has_both(self.labels[self.held]) and has_both(self.labels[~self.held])

    def flipped(self, share: float) -> "Trial":
        """Flip a share of the labels, at least one, unless that would empty a class."""
        random = _resumed(self.flip_state)
        labels = self.labels.copy()
        labels[random.permutation(len(labels))[: max(round(share * len(labels)), 1)]] ^= 1
        labels = labels if has_both(labels) else self.labels
        names: list[Any] = [*self.seed_names[:-1], f"{self.seed_names[-1]}-flipped"]
        return replace(
            self,
            labels=labels,
            held=fold_numbers(labels, 2, random, self.groups) == 1,
            seed_names=names,
            refit_state=dict(generator(*names, "refit").bit_generator.state),
            flip=share,
        )

    def random(self, *purpose: object) -> np.random.Generator:
        return generator(*self.seed_names, *purpose)

    def refit_random(self) -> np.random.Generator:
        """Return the stream of every method's final fit, so that all see the same draws."""
        return _resumed(self.refit_state)

    def whole(self, own_units: bool = False, on_pixels: bool = False) -> Training:
        """Return the whole sample, in the form that a method declares."""
        return self._training(slice(None), own_units, on_pixels)

    def halves(
        self, own_units: bool = False, on_pixels: bool = False
    ) -> tuple[Training, Array, Array]:
        """Return the half to fit on, and the other half's prepared rows and labels."""
        held = self.held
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
        if self.variants is not None:
            training.variants = self.variants[chosen][..., columns].astype(float)
        return training


def _resumed(state: Any) -> np.random.Generator:
    random = np.random.default_rng()
    random.bit_generator.state = state
    return random


def drawn_again(source: str, spec: Row, size: int, seed_names: list[Any]) -> tuple[Array, Array]:
    """Return a trial's generated test rows and labels, which are far smaller as a seed."""
    sample = import_module(source).sampler(spec, [])(size, generator(*seed_names))
    return sample.test_rows, sample.test_labels


class Sample:
    """The stored trials of a block. Their test rows are in a file of their own."""

    def __init__(self, train: str, test: str | None = None) -> None:
        self._train = np.load(train)
        self._index = json.loads(self._train["index"].item())
        self._test = test
        # Trials often index the same pool of rows, so the last trial's pools are kept.
        self._pools: dict[str, tuple[Array, Array]] = {}

    def at(self, size: int, number: int) -> Iterator[Trial]:
        """Yield the trials that a planned one stands for, which at several sites is a round."""
        for entry in self._index:
            if entry["key"] == [size, number]:
                fields = ("rows", "labels", "groups", "held", "variants")
                yield Trial(**entry, **{x: self._train.get(f"{entry['name']}/{x}") for x in fields})

    def test_rows(self, trial: Trial) -> list[Condition]:
        assert self._test is not None
        with np.load(self._test) as archive:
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
