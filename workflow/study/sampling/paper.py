"""The paper's protocol: training samples of stated sizes, and one set of test rows for each."""

import math
from collections.abc import Iterator
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.samples.sample import by_class

from ..data.base import Sampler, TrainAndTest, split_pool
from ..seeds import generator
from .base import Draw, IndexedRows, as_stored, planned_trials

conditions = as_stored


def draws(settings: dict[str, Any], files: list[str]) -> Iterator[Draw]:
    spec = settings["spec"]
    names = [settings["seed"], settings["dataset"]]
    sampler = _sampler(settings["source"], spec, files)
    for size, number in planned_trials(settings):
        # In a sweep of the size, every size takes the random numbers of the data set's own.
        seeded_size = spec.get("nested_in", size)
        seeds = [*names, seeded_size, number]
        random = generator(*seeds)
        sample = sampler(seeded_size, random)
        _check_shape(spec, sample.rows)
        name = f"n{len(sample.rows)}-t{number}"
        if size != seeded_size and settings.get("is_fresh"):
            sample = _resized(sample, size, sampler, seeds)
        elif size != seeded_size:
            # These sources shuffle their rows, and take the first.
            sample = sampler(size, generator(*seeds))
        recipe = None
        if settings.get("is_generated"):
            recipe = {"source": settings["source"], "spec": spec, "size": seeded_size}
            recipe["seed_names"] = seeds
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


def _resized(sample: TrainAndTest, size: int, sampler: Sampler, seeds: list[Any]) -> TrainAndTest:
    """Return the same test rows with the first training rows of each class, or with more."""
    counts = size - size // 2, size // 2
    further = range(1, math.ceil(counts[0] / np.bincount(sample.labels).min()))
    rows, labels = [sample.rows], [sample.labels]
    for more in (sampler(len(sample.rows), generator(*seeds, "more", x)) for x in further):
        rows.append(more.rows)
        labels.append(more.labels)
    classes = by_class(np.concatenate(rows), np.concatenate(labels))
    first_rows = [own[:count] for own, count in zip(classes, counts, strict=True)]
    return sample._replace(rows=np.concatenate(first_rows), labels=np.repeat([0, 1], counts))


def _sampler(module: str, spec: dict[str, Any], files: list[str]) -> Sampler:
    source = import_module(module)
    if hasattr(source, "sampler"):
        return source.sampler(spec, files)
    return split_pool(source.pool(spec, files), spec.get("test_size"))


def _check_shape(spec: dict[str, Any], rows: Array) -> None:
    if "image_shape" in spec and np.prod(spec["image_shape"]) != rows.shape[1]:
        raise ValueError(f"image_shape {spec['image_shape']} does not fit {rows.shape[1]} columns")
