"""A default fit against 200 extra trees, and its time and memory on large samples."""

import time
import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from sklearn.ensemble import ExtraTreesClassifier

from sinkhorn_detector.estimator import SinkhornDetector

from ..seeds import generator
from .base import Row, median_seconds, sampler, training_rows

PER_CLASS = (25, 200)
# The large samples have this many columns, and a fifth as many rows as the scaling suite's draws.
COLUMNS = 20


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warnings.simplefilter("ignore")
    estimators = {"default": SinkhornDetector(), "trees": ExtraTreesClassifier(200)}
    for source, n in product(settings["sources"], PER_CLASS):
        random = generator(settings["seed"], "default_fit", source, n)
        rows, labels = training_rows(sampler(source, files), n, random)
        row: Row = {"source": source, "rows": len(rows), "columns": rows.shape[1]}
        for name, estimator in estimators.items():
            fit = partial(estimator.fit, rows, labels)
            fit()
            row[f"{name}_seconds"] = median_seconds(fit)[0]
        yield row
    for points in settings["points"]:
        yield _large(points // 5, generator(settings["seed"], "default_fit", points))


def _large(count: int, random: np.random.Generator) -> Row:
    labels = np.arange(count) % 2
    rows = random.standard_normal((count, COLUMNS))
    rows[:, :4] += 0.7 * labels[:, None]
    start = time.perf_counter()
    detector = SinkhornDetector().fit(rows, labels)
    fitted = time.perf_counter()
    detector.certify()
    seconds = {"default_seconds": fitted - start, "certify_seconds": time.perf_counter() - fitted}
    tracemalloc.start()
    SinkhornDetector().fit(rows, labels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return {
        "source": "large",
        "rows": count,
        "columns": COLUMNS,
        **seconds,
        "megabytes": peak / 1e6,
    }
