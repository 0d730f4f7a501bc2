"""Two MNIST digits."""

import gzip

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, fixed_test


def _read(images: str, labels: str) -> tuple[Array, Array]:
    with gzip.open(images) as pixels, gzip.open(labels) as digits:
        rows = np.frombuffer(pixels.read(), np.uint8, offset=16).reshape(-1, 28 * 28)
        return rows, np.frombuffer(digits.read(), np.uint8, offset=8)


def sampler(spec: Spec, files: list[str]) -> Sampler:
    return fixed_test(_read(*files[:2]), _read(*files[2:]), spec)
