"""Summaries of the further tests: under drift, and in the ball."""

from typing import Any

import pandas as pd

from .ball import ball_summary
from .intervals import half_width, overlap_of

KEYS = ["dataset", "method"]


def summaries(
    tables: dict[str, pd.DataFrame], errors: pd.DataFrame, settings: dict[str, Any]
) -> dict[str, pd.DataFrame]:
    largest = errors[
        errors["train_size"] == errors.groupby("dataset")["train_size"].transform("max")
    ]
    overlaps = {
        str(name): overlap_of(rows, settings["test_rows"][name])
        for name, rows in largest.groupby("dataset")
    }
    drift, ball = (
        table.assign(comparison=table["method"].map(settings["comparisons"]))
        for table in (_with_undrifted(tables["drift"], largest), tables["ball"])
    )
    return {
        "drift": drift,
        "drift_summary": summarise_drift(drift, overlaps),
        "ball": ball,
        "ball_summary": ball_summary(ball, settings["compared_with"], overlaps),
    }


def _with_undrifted(drift: pd.DataFrame, largest: pd.DataFrame) -> pd.DataFrame:
    """Start each curve with the clean errors of the trials that were drifted."""
    if drift.empty:
        return drift
    keys = [*KEYS, "trial"]
    clean = largest.merge(drift[keys].drop_duplicates(), on=keys).assign(drift="none", level=0.0)
    clean = clean.assign(status=clean["status"].where(clean["max_error"].isna()))
    both = pd.concat([clean[clean.columns.intersection(drift.columns)], drift])[drift.columns]
    both = both.assign(case=both.groupby(KEYS, sort=False).ngroup())
    return both.sort_values(["case", "trial"], kind="stable").drop(columns="case")


def summarise_drift(drift: pd.DataFrame, overlaps: dict[str, float]) -> pd.DataFrame:
    """Return the mean over the kinds and levels of drift that a whole comparison has met."""
    drifted = drift[drift["drift"] != "none"]
    methods = drifted.groupby(["dataset", "comparison"])["method"].transform("nunique")
    tested = drifted.groupby(["dataset", "comparison", "drift"])["method"].transform("nunique")
    keys = [*KEYS, "comparison", "trial"]
    trials = drifted[tested == methods].groupby(keys, sort=False)[["max_error"]].mean(skipna=False)
    trials["clean_error"] = drift[drift["drift"] == "none"].set_index(keys)["max_error"]

    def interval(errors: pd.Series) -> float:
        return half_width(errors, overlaps[errors.index[0][0]])

    summary = trials.groupby(keys[:-1], sort=False).agg(
        max_error=("max_error", "mean"),
        max_error_interval=("max_error", interval),
        failed_trials=("max_error", lambda errors: errors.isna().sum()),
        clean_error=("clean_error", "mean"),
        clean_error_interval=("clean_error", interval),
    )
    columns = [*KEYS, "max_error", "max_error_interval", "comparison"]
    return summary.reset_index()[[*columns, "clean_error", "clean_error_interval", "failed_trials"]]
