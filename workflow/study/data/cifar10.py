"""Two CIFAR-10 classes in greyscale, with training images from the first batch."""

import numpy as np

from sinkhorn_detector.arrays import Array

from .base import Sampler, Spec, fixed_test

LUMA = np.array([0.299, 0.587, 0.114], np.float32)


def _read(path: str) -> tuple[Array, Array]:
    records = np.fromfile(path, np.uint8).reshape(-1, 1 + 3 * 1024)
    grey = sum(weight * records[:, 1 + 1024 * i :][:, :1024] for i, weight in enumerate(LUMA))
    return np.asarray(grey), records[:, 0]


def sampler(spec: Spec, files: list[str]) -> Sampler:
    return fixed_test(_read(files[0]), _read(files[1]), spec)
