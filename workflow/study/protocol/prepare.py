"""Drawing every trial's sample. Test rows go to a file of their own, which tuning never opens."""

import json
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.fitting.sample import has_both

from ..data import SOURCES
from ..seeds import generator
from ..store import array_writer


def prepare(settings: dict[str, Any], files: list[str], train_path: str, test_path: str) -> None:
    spec, name = settings["spec"], settings["dataset"]
    draw = import_module(f"..data.{SOURCES[spec['source']].module}", __package__).sampler(
        spec, files
    )
    sizes, trials = spec["train_sizes"] or [0], []
    stored: Array | None = None
    with array_writer(train_path) as train, array_writer(test_path) as test:
        for size in sizes:
            for number in range(spec["trials"]):
                random = generator(settings["seed"], name, size, number)
                sample = draw(size, random)
                _check_shape(spec, sample.rows)
                key = f"n{len(sample.rows)}-t{number}"
                if sample.test_rows is not stored:
                    stored, test_key = sample.test_rows, key
                    test(f"{key}/rows", sample.test_rows)
                    test(f"{key}/labels", sample.test_labels)
                for flipped in (False, True)[: 1 + (settings["flip"] > 0 and size == sizes[-1])]:
                    trial = key + "-flipped" * flipped
                    labels = (
                        _flip(sample.labels, settings["flip"], random) if flipped else sample.labels
                    )
                    held = fold_numbers(labels, 2, random, sample.groups) == 1
                    fields = {"rows": sample.rows, "labels": labels, "held": held}
                    for field, values in {**fields, "groups": sample.groups}.items():
                        if values is not None:
                            train(f"{trial}/{field}", values)
                    trials.append(
                        {
                            "name": trial,
                            "train_size": len(labels),
                            "number": number,
                            "flipped": flipped,
                            "test_key": test_key,
                            "can_validate": bool(
                                has_both(labels[held]) and has_both(labels[~held])
                            ),
                        }
                    )
        index = {"spec": {**spec, "grouped": sample.groups is not None}, "trials": trials}
        train("index", np.array(json.dumps(index)))


def _check_shape(spec: dict[str, Any], rows: Array) -> None:
    if "image_shape" in spec and np.prod(spec["image_shape"]) != rows.shape[1]:
        raise ValueError(f"image_shape {spec['image_shape']} does not fit {rows.shape[1]} columns")


def _flip(labels: Array, share: float, random: np.random.Generator) -> Array:
    """Flip a share of the labels, at least one, unless that would empty a class."""
    flipped = labels.copy()
    chosen = random.permutation(len(labels))[: max(round(share * len(labels)), 1)]
    flipped[chosen] ^= 1
    return flipped if has_both(flipped) else labels
