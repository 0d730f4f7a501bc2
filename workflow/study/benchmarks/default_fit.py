"""A default fit of 50 rows of 784 columns, against a 5-fold, 20-point SVM grid search."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVC

from sinkhorn_detector.estimator import SinkhornDetector

from ..seeds import generator
from .base import Row, median_seconds, sampler

GRID = {"C": [0.1, 1, 10, 100], "gamma": [0.001, 0.003, 0.01, 0.03, 0.1]}


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    """On MNIST if it is among the sources, and otherwise on noise with a shifted mean."""
    estimators = {"default": SinkhornDetector(), "svm_grid": GridSearchCV(SVC(), GRID, cv=5)}
    for seed in range(settings["seeds"]):
        random = generator(settings["seed"], "default_fit", seed)
        source = "mnist" if "mnist" in files else "moons"
        sample = sampler(source, files)(50, random)
        rows = sample.rows / 255
        if source != "mnist":
            source, rows = "noise", 0.3 * random.normal(0.2 * sample.labels[:, None], 1, (50, 784))
        row: Row = {"source": source, "seed": seed}
        for name, estimator in estimators.items():
            fit = partial(estimator.fit, rows, sample.labels)
            fit()
            row[f"{name}_seconds"] = median_seconds(fit)[0]
        yield row
