"""Embedding a pool of images, clean and under each change, beside small grey copies of them."""

from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from PIL import Image, ImageEnhance

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.io.images.backbone import Backbone
from sinkhorn_detector.io.images.changes import CAMERA, CLEAN, Change
from sinkhorn_detector.io.images.intensity import Band, learned_scale, opened
from sinkhorn_detector.io.images.survey import survey
from sinkhorn_detector.samples.sample import capped

PIXELS = (32, 32)


def _resampled(image: Image.Image, side: int) -> Image.Image:
    small = image.resize((side, side), Image.Resampling.BOX)
    return small.resize(image.size, Image.Resampling.NEAREST)


# No method is trained on these.
UNTRAINED: dict[str, Change] = {
    "glare": lambda image: ImageEnhance.Brightness(image).enhance(1.4),
    "rotation": lambda image: image.rotate(8, Image.Resampling.BICUBIC, fillcolor="grey"),
    "low resolution": partial(_resampled, side=75),
    "posterising": lambda image: image.point(lambda value: value // 32 * 32 + 16),
}


def embed(
    source: ModuleType,
    spec: dict[str, Any],
    files: list[str],
    backbone: Backbone,
    with_changes: bool,
    pool: int | None,
    random: np.random.Generator,
    write: Callable[[str, Array], None],
) -> None:
    """Write the arrays of at most ``pool`` images of each class."""
    changes = CAMERA | UNTRAINED if with_changes else CLEAN
    images, labels, subjects = source.images(spec, files)
    chosen = capped(np.arange(len(labels)), labels, pool or len(labels), random)
    images = [images[i] for i in chosen]
    # The pool is embedded once for all trials, so its scale sees every image, though no label.
    scale = learned_scale([image.band for image in survey(images) if image.band is not None])
    write("embeddings", np.array(list(backbone.embeddings(images, changes, scale)), np.float32))
    write("pixels", _pixels(images, changes, scale))
    write("labels", labels[chosen])
    write("groups", subjects[chosen])
    write("changes", np.array(list(changes)))
    write("trained_on", np.array([name in CAMERA for name in changes]))

    # A pool is too small to measure errors of a per cent, and clean images are cheap.
    if hasattr(source, "test_images") and "test_size" in spec:
        images, labels, _ = source.test_images(spec, files)
        chosen = capped(np.arange(len(labels)), labels, spec["test_size"] // 2, random)
        images = [images[i] for i in chosen]
        write(
            "test_embeddings", np.array(list(backbone.embeddings(images, CLEAN, scale)), np.float32)
        )
        write("test_pixels", _pixels(images, CLEAN, scale))
        write("test_labels", labels[chosen])


def _pixels(images: list[Any], changes: dict[str, Change], scale: Band | None) -> Array:
    """Return small grey copies, of shape (images, changes, height, width)."""
    return np.array(
        [
            [np.asarray(change(image).convert("L").resize(PIXELS)) for change in changes.values()]
            for image in (opened(source, scale) for source in images)
        ]
    )
