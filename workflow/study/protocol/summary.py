"""Gathering the evaluations into tidy tables."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..store import read_json, write_csv, write_json

KEYS = ["dataset", "method"]
EMPTY = {
    "tuning": [*KEYS, "train_size", "trial", "max_error", "status", "chosen"],
    "drift": [*KEYS, "trial", "drift", "level", "type1", "type2", "max_error", "overall_error"],
}


def gather(paths: list[str], table: str) -> pd.DataFrame:
    rows = [row for path in paths for row in read_json(path)[table]]
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=EMPTY[table])


def in_order(table: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    """That of the config's data sets and methods, whichever jobs they ran in."""
    orders = {"dataset": [name for name, _ in settings["titles"]], "method": settings["methods"]}
    return table.sort_values(KEYS, key=lambda own: own.map(orders[own.name].index), kind="stable")


def half_width(values: pd.Series) -> float:
    """Of Student's 95% interval for the mean over trials."""
    return float(stdtrit(len(values) - 1, 0.975) * values.sem()) if len(values) > 1 else np.nan


def summarise(errors: pd.DataFrame) -> pd.DataFrame:
    errors = errors.assign(cut=(errors["status"] == "time_limit") | (errors["tuning_cut"] > 0))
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


def write_tables(settings: dict[str, Any], paths: list[str], outputs: dict[str, str]) -> None:
    tables = {name: gather(paths, name) for name in ("errors", "tuning", "drift")}
    tables = {name: in_order(table, settings) for name, table in tables.items()}
    tables["summary"] = summarise(tables["errors"])
    tables["drift_summary"] = summarise_drift(tables["drift"])
    for name, table in tables.items():
        write_csv(outputs[name], table)
    write_json(outputs["titles"], dict(settings["titles"]))
