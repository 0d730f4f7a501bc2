"""The protocol for images: train on some subjects, and test on the others under each change."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.samples.sample import by_class

from ..seeds import generator
from .base import Draw, IndexedRows, as_stored, half_split, planned_trials

LEAST_TEST_IMAGES = 5

conditions = as_stored


def split(
    labels: Array, groups: Array, per_class: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Return training images from as few random subjects as hold them, and the others' images."""
    order = np.argsort(random.permutation(groups.max() + 1)[groups], kind="stable")
    train = np.concatenate([index[:per_class] for index in by_class(order, labels[order])])
    test = np.flatnonzero(~np.isin(groups, groups[train]))
    if np.bincount(labels[test], minlength=2).min() < LEAST_TEST_IMAGES:
        raise ValueError("too few images are left to test on; lower per_class or raise pool")
    return random.permutation(train), test


def draws(settings: dict[str, Any], files: list[str]) -> Iterator[Draw]:
    with np.load(files[0]) as archive:
        pool = dict(archive)
    labels = pool["labels"]
    groups = pool["groups"]
    trained_on = pool["trained_on"]
    variants = _rows(pool["embeddings"], pool["pixels"])
    changed = [
        IndexedRows({"condition": str(name), "trained_on": bool(known)}, variants[:, i], labels)
        for i, (name, known) in enumerate(zip(pool["changes"], trained_on, strict=True))
    ]
    official = None
    if "test_labels" in pool:
        rows = _rows(pool["test_embeddings"], pool["test_pixels"])[:, 0]
        official = IndexedRows(changed[0].facts, rows, pool["test_labels"])
    for size, number in planned_trials(settings):
        names = [settings["seed"], settings["dataset"], size, number]
        random = generator(*names)
        train, test = split(labels, groups, size, random)
        tests = [rows._replace(chosen=test) for rows in changed]
        yield Draw(
            key=[size, number],
            facts={"train_size": len(train), "per_class": size, "trial": number},
            seed_names=names,
            refit_random=random,
            rows=variants[train, 0],
            labels=labels[train],
            groups=groups[train],
            held=half_split(labels[train], groups[train], generator(*names, "halves")),
            tests=[official or tests[0], *tests[1:]],
            scaling="none",
            pixel_shape=list(pool["pixels"].shape[2:]),
            variants=variants[train][:, trained_on],
        )


def _rows(embeddings: Array, pixels: Array) -> Array:
    """Join each embedding and its pixels; the shape is (images, changes, columns)."""
    return np.concatenate([embeddings, pixels.reshape(*embeddings.shape[:2], -1)], axis=2)
