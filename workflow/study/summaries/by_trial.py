"""Means and paired differences over the trials of each data set, with their intervals."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from .findings import ERROR_COLUMNS, findings
from .intervals import half_width, overlap_of
from .regimes import shares_of
from .times import comparable_seconds

KEYS = ["dataset", "method"]
DIFFERENCE_COLUMNS = ["dataset", "comparison", "train_size", "method", "minus", "difference"]
DIFFERENCE_COLUMNS += ["difference_interval", "trials", "test_rows"]
SETTING_COLUMNS = ["setting", "dataset", "value"]

Row = dict[str, Any]


def summaries(tables: dict[str, pd.DataFrame], settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    errors = tables["errors"].assign(
        comparison=tables["errors"]["method"].map(settings["comparisons"])
    )
    differences = list(paired_differences(errors, settings["test_rows"], settings["compared_with"]))
    summarised = summary(errors, settings)
    return {
        "summary": summarised,
        "findings": findings(summarised, settings),
        "differences": pd.DataFrame(differences, columns=DIFFERENCE_COLUMNS),
        "settings": pd.DataFrame(settings["differing_settings"], columns=SETTING_COLUMNS),
    }


def summary(errors: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    errors = errors.assign(comparison=errors["method"].map(settings["comparisons"]))
    return pd.DataFrame(list(means(errors, settings["test_rows"], settings["printed"])))


def means(
    errors: pd.DataFrame, test_rows: dict[str, str], printed: dict[str, Any]
) -> Iterator[Row]:
    for (dataset, method, size), trials in errors.groupby([*KEYS, "train_size"], sort=False):
        overlap = overlap_of(trials, test_rows[dataset])
        row = {"dataset": dataset, "method": method, "train_size": size}
        row["trials"] = trials["max_error"].count()
        for name in ("max_error", "overall_error"):
            row[name] = trials[name].mean()
            row[f"{name}_interval"] = half_width(trials[name], overlap)
        # The paper calls all its figures maximum errors, but those on Lung Cancer cannot be.
        figure = printed[dataset]["methods"].get(method)
        row |= {"paper_max_error": None, "paper_overall_error": None}
        row[f"paper_{ERROR_COLUMNS[printed[dataset]['error']]}"] = figure
        seconds = comparable_seconds(trials).astype(float)
        is_cut = trials["status"].str.endswith("_limit") | (trials["tuning_cut"] > 0)
        if "reused" in trials:
            row["reused_trials"] = trials["reused"].sum()
        yield row | {
            "fit_seconds": seconds.median(),
            "fast_seconds": seconds.quantile(0.25),
            "slow_seconds": seconds.quantile(0.75),
            "cut_trials": is_cut.sum(),
            **{name: trials[name].max() for name in ("rows_used", "test_size", "dimension")},
            "tune_seconds": trials["tune_seconds"].median(),
            "comparison": trials["comparison"].iloc[0],
            "test_rows": test_rows[dataset],
            **shares_of(trials["value"]),
            "failed_trials": trials["max_error"].isna().sum(),
        }


def paired_differences(
    errors: pd.DataFrame, test_rows: dict[str, str], compared_with: list[str]
) -> Iterator[Row]:
    """Yield each method's maximum error minus another's, on the same trials.

    That other is the first of ``compared_with`` that the comparison has.
    """
    cases = errors.groupby(["dataset", "comparison", "train_size"], sort=False)
    for (dataset, comparison, size), case in cases:
        by_method = case.pivot(index="trial", columns="method", values="max_error")
        other = next(name for name in compared_with if name in by_method)
        for method in case["method"].unique():
            if method == other:
                continue
            differences = (by_method[method] - by_method[other]).dropna()
            overlap = overlap_of(case, test_rows[dataset])
            yield {
                "dataset": dataset,
                "comparison": comparison,
                "train_size": size,
                "method": method,
                "minus": other,
                "difference": differences.mean(),
                "difference_interval": half_width(differences, overlap),
                "trials": len(differences),
                "test_rows": test_rows[dataset],
            }
