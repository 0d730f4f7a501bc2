"""The main finding: the paper's method, the best of its baselines, and its printed error."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

COLUMNS = ["dataset", "comparison", "role", "method", "error", "value", "interval", "paper"]
COLUMNS += ["train_size"]
ERROR_COLUMNS = {"maximum": "max_error", "overall": "overall_error"}


def findings(summary: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    """``settings`` has the "roles" of the methods, and what was "printed" for each data set."""
    largest = summary.groupby("dataset")["train_size"].transform("max")
    summary = summary[summary["train_size"] == largest].dropna(subset="max_error")
    summary = summary.assign(role=summary["method"].map(settings["roles"]))
    return pd.DataFrame(list(_rows(summary, settings["printed"])), columns=COLUMNS)


def _rows(summary: pd.DataFrame, printed: dict[str, Any]) -> Iterator[dict[str, Any]]:
    keys = ["dataset", "comparison", "role"]
    for values, methods in summary.groupby(keys, sort=False):
        facts = printed[values[0]]
        column = ERROR_COLUMNS[facts["error"]]
        best = methods.loc[methods[column].idxmin()]
        yield dict(zip(keys, values, strict=True)) | {
            "method": best["method"],
            "error": facts["error"],
            "value": best[column],
            "interval": best[f"{column}_interval"],
            "train_size": best["train_size"],
            "paper": facts["sdro"],
        }
