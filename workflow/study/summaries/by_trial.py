"""Means over the trials of each data set, with their intervals."""

from typing import Any

import pandas as pd

from .intervals import half_width

KEYS = ["dataset", "method"]


def summarise(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(cut=errors["status"].str.endswith("_limit") | (errors["tuning_cut"] > 0))
    return errors.groupby([*KEYS, "train_size"], sort=False, as_index=False).agg(
        trials=("trial", "size"),
        max_error=("max_error", "mean"),
        max_error_interval=("max_error", half_width),
        overall_error=("overall_error", "mean"),
        overall_error_interval=("overall_error", half_width),
        fit_seconds=("fit_seconds", "mean"),
        cut_trials=("cut", "sum"),
        rows_used=("rows_used", "max"),
        test_size=("test_size", "max"),
        dimension=("dimension", "max"),
    )


def summarise_drift(drift: pd.DataFrame) -> pd.DataFrame:
    """The mean over all drift levels; the interval is over trials."""
    drifted = drift[drift["drift"] != "none"]
    trials = drifted.groupby([*KEYS, "trial"], sort=False, as_index=False)["max_error"].mean()
    return trials.groupby(KEYS, sort=False, as_index=False).agg(
        max_error=("max_error", "mean"), max_error_interval=("max_error", half_width)
    )


def summaries(tables: dict[str, pd.DataFrame], settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    return {
        "summary": summarise(tables["errors"]),
        "drift_summary": summarise_drift(tables["drift"]),
    }
