"""The paper's protocol: training samples of stated sizes, and one set of test rows for each."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import fold_numbers

from ..data.base import Sampler, split_pool
from ..seeds import generator
from .base import Draw, IndexedRows, as_stored, planned_trials

conditions = as_stored


def draws(settings: dict[str, Any], files: list[str]) -> Iterator[Draw]:
    spec = settings["spec"]
    names = [settings["seed"], settings["dataset"]]
    sampler = _sampler(settings["source"], spec, files)
    for size, number in planned_trials(settings):
        random = generator(*names, size, number)
        sample = sampler(size, random)
        _check_shape(spec, sample.rows)
        name = f"n{len(sample.rows)}-t{number}"
        recipe = None
        if settings.get("is_generated"):
            recipe = {"source": settings["source"], "spec": spec, "size": size}
            recipe["seed_names"] = [*names, size, number]
        yield Draw(
            key=[size, number],
            facts={"train_size": len(sample.labels), "trial": number},
            seed_names=[*names, name],
            refit_random=generator(*names, name, "refit"),
            rows=sample.rows,
            labels=sample.labels,
            groups=sample.groups,
            held=fold_numbers(sample.labels, 2, random, sample.groups) == 1,
            tests=[IndexedRows({}, sample.test_rows, sample.test_labels, recipe=recipe)],
            # Each case gives the rows its own scaling.
            scaling="none",
            flip_random=random,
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
