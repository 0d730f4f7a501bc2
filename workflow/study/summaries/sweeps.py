"""The mean error at each point of a sweep, and its paired difference from the first point."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from .intervals import half_width, overlap_of


def sweep_summary(
    errors: pd.DataFrame, varied: list[str], settings: dict[str, Any]
) -> pd.DataFrame:
    """The varied settings are the columns between "method" and "trials"."""
    if "train_size" not in varied:
        largest = errors.groupby("dataset")["train_size"].transform("max")
        errors = errors[errors["train_size"] == largest]
    return pd.DataFrame(list(_rows(errors, varied, settings)))


def _rows(errors: pd.DataFrame, varied: list[str], settings: dict[str, Any]) -> Iterator[dict]:
    for (dataset, method), curve in errors.groupby(["dataset", "method"], sort=False):
        points = list(curve.set_index("trial").groupby(varied, sort=False))
        first = points[0][1]["max_error"]
        for values, trials in points:
            overlap = overlap_of(trials, settings["test_rows"][dataset])
            found = trials["max_error"]
            yield {
                "dataset": dataset,
                "method": method,
                **dict(zip(varied, values, strict=True)),
                "trials": found.count(),
                "failed_trials": found.isna().sum(),
                "max_error": found.mean(),
                "max_error_interval": half_width(found, overlap),
                "difference": (found - first).mean(),
                "difference_interval": half_width(found - first, overlap),
                "comparison": settings["comparisons"][method],
            }
