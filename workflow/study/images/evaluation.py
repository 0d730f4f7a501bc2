"""One method on every trial of a pool of images, tested clean and under each change."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitted import Fitted, Rows
from sinkhorn_detector.fitting.drift import CAMERA as CAMERA_DRIFT
from sinkhorn_detector.fitting.sample import by_class
from sinkhorn_detector.fitting.settings import DEFAULTS
from sinkhorn_detector.io.images.changes import CAMERA

from ..harness import Condition, Row, measure
from ..methods import auto, logistic
from ..methods.base import Model
from ..methods.threshold import balanced
from ..seeds import generator
from ..trials import Training, training_sample
from .embedding import CHANGES, PIXELS

LEAST_TEST_IMAGES = 5


def split(
    labels: Array, groups: Array, per_class: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Training images from as few random subjects as hold them, and all other subjects' images."""
    order = np.argsort(random.permutation(groups.max() + 1)[groups], kind="stable")
    train = np.concatenate([own[:per_class] for own in by_class(order, labels[order])])
    test = np.flatnonzero(~np.isin(groups, groups[train]))
    if np.bincount(labels[test], minlength=2).min() < LEAST_TEST_IMAGES:
        raise ValueError("too few images are left to test on; lower per_class or raise pool")
    return random.permutation(train), test


def _nearest_mean(training: Training) -> Model:
    first, second = (own.mean(axis=0) for own in by_class(training.rows, training.labels))
    return Model(lambda rows: (rows - (first + second) / 2) @ (second - first))


def _fit(
    name: str, variants: Array, labels: Array, groups: Array, random: np.random.Generator
) -> Model:
    """``variants`` has each image clean, and under each of the camera's changes."""
    copies, spec = len(CAMERA) if "camera" in name else 1, {"scaling": "none"}
    if name.startswith("auto-camera"):
        # What the estimator does once it has embedded its images.
        parameters = DEFAULTS | {"drift": CAMERA_DRIFT, "random_state": int(random.integers(2**31))}
        parameters |= {"radius": 0.0} if name.endswith("radius-0") else {}
        data = Rows(variants[:, 0], labels, groups.tolist(), True, variants)
        return Model(Fitted.fit(parameters, data, None, np.arange(2), None).model.decision)
    training = training_sample(
        variants[:, :copies].reshape(len(labels) * copies, -1),
        labels.repeat(copies),
        groups.repeat(copies),
        spec | {"image_shape": (PIXELS, PIXELS)} if name == "ntk-pixels" else spec,
    )
    if name.startswith("nearest-mean"):
        return balanced(_nearest_mean(training), _nearest_mean, training, random)
    if name.startswith("logistic"):
        return logistic.fit(training, {"method": name}, random)
    return auto.default_fit(training, None, random)


def measurements(settings: dict[str, Any], pool_path: str) -> Iterator[Row]:
    name, size = settings["method"], settings["per_class"]
    with np.load(pool_path) as pool:
        view = "pixels" if name == "ntk-pixels" else "embeddings"
        rows, labels, groups = pool[view].astype(float), pool["labels"], pool["groups"]
        clean = [pool[f"clean_{x}"] for x in (view, "labels") if "clean_labels" in pool]
    for trial in range(settings["trials"]):
        random = generator(settings["seed"], settings["dataset"], size, trial)
        train, test = split(labels, groups, size, random)
        facts = {"dataset": settings["dataset"], "method": name, "per_class": size, "trial": trial}
        fit = partial(_fit, name, rows[train, : len(CAMERA)], labels[train], groups[train], random)
        conditions = [
            Condition({"condition": change, "trained_on": change in CAMERA}, own, labels[test])
            for change, own in zip(CHANGES, rows[test].swapaxes(0, 1), strict=True)
        ]
        if clean:
            conditions[0] = conditions[0]._replace(rows=clean[0].astype(float), labels=clean[1])
        yield from measure(facts, fit, conditions)[1]
