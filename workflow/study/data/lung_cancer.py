"""Two classes of the UCI Lung Cancer data."""

import numpy as np

from ..declarations import DataSource
from ..remotes import File
from .base import Pool, Spec, two_classes

SOURCES = {
    "lung_cancer": DataSource(
        remotes=(
            File(
                name="lung-cancer/lung-cancer.data",
                urls=(
                    "https://archive.ics.uci.edu/ml/machine-learning-databases/lung-cancer/"
                    "lung-cancer.data",
                    "https://raw.githubusercontent.com/wxhucong/Ensemble_Learning/"
                    "9d3374d56a20955f42da9975736e24d5af7c44d9/lung-cancer.data",
                ),
                sha256="5fe074a5e4b44816e958b3f37503b1357a1543daa7eee77485040b0e3aef18f1",
            ),
        )
    )
}


def pool(spec: Spec, files: list[str]) -> Pool:
    table = np.genfromtxt(files[0], delimiter=",", missing_values="?")
    classes = spec.get("classes", ["1", "2"])
    return Pool(*two_classes(table[:, 1:], table[:, 0].astype(int), classes))
