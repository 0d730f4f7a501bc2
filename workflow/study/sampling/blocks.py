"""Storing the trials of one block."""

import json
import weakref
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array

from ..store import array_writer
from .base import Draw, IndexedRows

Writer = Callable[[str, Array], None]


def write_trials(draws: Iterable[Draw], train_path: str, test_path: str) -> None:
    # Pixels and recorded measurements have few digits, so their files shrink severalfold.
    with (
        array_writer(train_path, compressed=True) as write_train,
        array_writer(test_path, compressed=True) as write_test,
    ):
        pools = PoolWriter(write_test)
        index = []
        for draw in draws:
            name = "-".join(map(str, draw.seed_names[2:]))
            _write_fields(write_train, name, draw, ("rows", "labels", "groups", "held", "variants"))
            for number, test in enumerate(draw.tests):
                _write_fields(write_test, f"{name}/{number}", test, ("chosen", "novel"))
            tests = [
                {
                    "facts": x.facts,
                    **({"recipe": x.recipe} if x.recipe else {"pool": pools.name(x)}),
                }
                for x in draw.tests
            ]
            index.append({"name": name, "tests": tests, **_description(draw)})
        write_train("index", np.array(json.dumps(index).encode()))


def _write_fields(write: Writer, prefix: str, record: Any, fields: Iterable[str]) -> None:
    for field in fields:
        if (values := getattr(record, field)) is not None:
            write(f"{prefix}/{field}", values)


def _description(draw: Draw) -> dict[str, Any]:
    return {
        "key": draw.key,
        "facts": draw.facts,
        "seed_names": draw.seed_names,
        "refit_state": draw.refit_random.bit_generator.state,
        "flip_state": draw.flip_random and draw.flip_random.bit_generator.state,
        "scaling": draw.scaling,
        "keeps_units": draw.keeps_units,
        "image_shape": draw.image_shape,
        "pixel_shape": draw.pixel_shape,
    }


class PoolWriter:
    """Writes each pool of test rows once, however many trials index it."""

    def __init__(self, write: Writer) -> None:
        self._write = write
        # The references are weak, so that a pool which only one trial uses is not kept in memory.
        self._written: list[weakref.ref] = []

    def name(self, test: IndexedRows) -> str:
        for number, reference in enumerate(self._written):
            if reference() is test.pool_rows:
                return f"pool{number}"
        name = f"pool{len(self._written)}"
        self._write(f"{name}/rows", test.pool_rows)
        self._write(f"{name}/labels", test.pool_labels)
        self._written.append(weakref.ref(test.pool_rows))
        return name
