"""Comparing methods over data sets. Each counts once, however many sites and trials it has."""

from typing import Any

import numpy as np
import pandas as pd

from .changes import change_tables
from .intervals import half_width_over_datasets, over_datasets

CASE = ["condition", "per_class"]
TIMES = ["fit_seconds", "tune_seconds"]
MEASURES = ["type1", "type2", "max_error", "auc", *TIMES]
# Mean errors closer than this are a tie.
TIE = 0.005


def compare(means: pd.DataFrame, ours: str | None) -> pd.DataFrame:
    """Compare the methods under one condition and at one training size.

    The table has each method's mean rank, its paired difference from ``ours``, and our wins and
    losses against it.
    """
    errors = means.pivot(index="dataset", columns="method", values="max_error")
    table = means.groupby("method", sort=False)[MEASURES].mean()
    table["tables"] = errors.count()
    table["mean_rank"] = errors.rank(axis=1).mean()
    differences = errors.sub(errors.get(ours, np.nan), axis=0)
    table["difference"] = differences.mean()
    table["difference_interval"] = differences.apply(half_width_over_datasets)
    table["our_wins"] = (differences > TIE).sum()
    table["our_losses"] = (differences < -TIE).sum()
    table["max_error_interval"] = errors.apply(half_width_over_datasets)
    return table.assign(ours=ours).reset_index()


def by_site(means: pd.DataFrame) -> pd.DataFrame:
    """Return the errors at the own site and at the others, on the tables that have both."""
    sites = means[means["condition"].isin(["own", "other"])]
    counts = sites.groupby(["dataset", "method", "per_class"])["condition"].transform("size")
    return over_datasets(sites[counts == 2], ["method", *CASE], ["max_error"])


def summaries(tables: dict[str, pd.DataFrame], settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
    cases = tables["errors"].groupby(["dataset", "method", *CASE], sort=False, as_index=False)
    # One stall would move the mean of a time.
    means = cases.agg({name: "median" if name in TIMES else "mean" for name in MEASURES})
    failures = tables["errors"][tables["errors"]["max_error"].isna()]
    counts = failures.groupby(["dataset", "method", *CASE])["trial"].nunique()
    means = means.join(counts.rename("failed_trials"), on=["dataset", "method", *CASE])
    means["failed_trials"] = means["failed_trials"].fillna(0).astype(int)
    comparisons = []
    for (condition, size), case in means.groupby(CASE, sort=False):
        methods = set(case["method"])
        # Under noise, we are told the noise as the references are.
        ours = next((name for name in ("auto-drift", "auto") if name in methods), None)
        comparisons.append(compare(case, ours).assign(condition=condition, per_class=size))
        if {"auto", "auto-drift"} <= methods:
            untold = compare(case[~case["method"].isin(settings["told_the_noise"])], "auto")
            name = "undeclared noise" if condition == "noise" else f"{condition}, undeclared noise"
            comparisons.append(untold.assign(condition=name, per_class=size))
    found = {"summary": means, "comparison": pd.concat(comparisons), "by_site": by_site(means)}
    return found | (change_tables(tables["errors"]) if "trained_on" in tables["errors"] else {})
