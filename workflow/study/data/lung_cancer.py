"""Two classes of the UCI Lung Cancer data."""

import numpy as np

from .base import Sampler, Spec, split_pool, two_classes


def sampler(spec: Spec, files: list[str]) -> Sampler:
    table = np.genfromtxt(files[0], delimiter=",", missing_values="?")
    pool = two_classes(table[:, 1:], table[:, 0].astype(int), spec.get("classes", ["1", "2"]))
    return split_pool(*pool, spec.get("test_size"))
