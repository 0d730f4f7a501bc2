"""Two CIFAR-10 classes, with training images from the first batch."""

import numpy as np
from PIL import Image

from sinkhorn_detector.arrays import Array

from .base import Images, Sampler, Spec, fixed_test, two_classes

LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def _read(path: str) -> tuple[Array, Array]:
    """Return the pixels, of shape (images, colours, 1024), and the labels."""
    records = np.fromfile(path, np.uint8).reshape(-1, 1 + 3 * 1024)
    return records[:, 1:].reshape(-1, 3, 1024), records[:, 0]


def _grey_rows(path: str) -> tuple[Array, Array]:
    pixels, labels = _read(path)
    return np.asarray(sum(weight * pixels[:, i] for i, weight in enumerate(LUMA))), labels


def sampler(spec: Spec, files: list[str]) -> Sampler:
    return fixed_test(_grey_rows(files[0]), _grey_rows(files[1]), spec)


def images(spec: Spec, files: list[str]) -> Images:
    pixels, labels = two_classes(*_read(files[0]), spec["classes"])
    pictures = [Image.fromarray(x.reshape(3, 32, 32).transpose(1, 2, 0)) for x in pixels]
    if spec.get("grey"):
        pictures = [picture.convert("L") for picture in pictures]
    return Images(pictures, labels, np.arange(len(labels)))


def test_images(spec: Spec, files: list[str]) -> Images:
    return images(spec, files[1:])
