"""Two classes of the UCI Lung Cancer data."""

import numpy as np

from .base import Pool, Spec, two_classes


def pool(spec: Spec, files: list[str]) -> Pool:
    table = np.genfromtxt(files[0], delimiter=",", missing_values="?")
    classes = spec.get("classes", ["1", "2"])
    return Pool(*two_classes(table[:, 1:], table[:, 0].astype(int), classes))
