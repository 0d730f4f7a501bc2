"""The paper's protocol: training samples of stated sizes, and one set of test rows for each."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.samples.sample import has_both

from ..data.base import Sampler, split_pool
from ..seeds import generator
from .base import Draw, IndexedRows, as_stored

conditions = as_stored


def draws(settings: dict[str, Any], files: list[str]) -> Iterator[Draw]:
    spec = settings["spec"]
    names = [settings["seed"], settings["dataset"]]
    sampler = _sampler(settings["source"], spec, files)
    for size, number, flip in settings["trials"]:
        random = generator(*names, size, number)
        sample = sampler(size, random)
        _check_shape(spec, sample.rows)
        name = f"n{len(sample.rows)}-t{number}"
        labels = sample.labels
        held = fold_numbers(labels, 2, random, sample.groups) == 1
        if flip:
            name += "-flipped"
            labels = _flipped(labels, flip, random)
            held = fold_numbers(labels, 2, random, sample.groups) == 1
        recipe = None
        if settings.get("is_generated"):
            recipe = {"source": settings["source"], "spec": spec, "size": size}
            recipe["seed_names"] = [*names, size, number]
        yield Draw(
            key=[size, number, flip],
            facts={"train_size": len(labels), "trial": number},
            seed_names=[*names, name],
            refit_random=generator(*names, name, "refit"),
            rows=sample.rows,
            labels=labels,
            groups=sample.groups,
            held=held,
            tests=[IndexedRows({}, sample.test_rows, sample.test_labels, recipe=recipe)],
            scaling=spec["scaling"],
            image_shape=spec.get("image_shape"),
        )


def _sampler(module: str, spec: dict[str, Any], files: list[str]) -> Sampler:
    source = import_module(module)
    if hasattr(source, "sampler"):
        return source.sampler(spec, files)
    return split_pool(source.pool(spec, files), spec.get("test_size"))


def _check_shape(spec: dict[str, Any], rows: Array) -> None:
    if "image_shape" in spec and np.prod(spec["image_shape"]) != rows.shape[1]:
        raise ValueError(f"image_shape {spec['image_shape']} does not fit {rows.shape[1]} columns")


def _flipped(labels: Array, share: float, random: np.random.Generator) -> Array:
    """Flip a share of the labels, at least one, unless that would empty a class."""
    flipped = labels.copy()
    chosen = random.permutation(len(labels))[: max(round(share * len(labels)), 1)]
    flipped[chosen] ^= 1
    return flipped if has_both(flipped) else labels
