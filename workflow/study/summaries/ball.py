"""Summaries of the worst-case error around new rows."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from .intervals import half_width

COLUMNS = ["dataset", "comparison", "method", "epsilon", "budget", "trials", "max_error"]
COLUMNS += ["max_error_interval", "minus", "difference", "difference_interval", "failed_trials"]


def ball_summary(
    ball: pd.DataFrame, compared_with: list[str], overlaps: dict[str, float]
) -> pd.DataFrame:
    """Return each method's mean worst-case error at each radius, and its paired difference.

    The difference is from the first of ``compared_with`` that its comparison has.
    """
    return pd.DataFrame(list(_rows(ball, compared_with, overlaps)), columns=COLUMNS)


def _rows(
    ball: pd.DataFrame, compared_with: list[str], overlaps: dict[str, float]
) -> Iterator[dict[str, Any]]:
    keys = ["dataset", "comparison", "epsilon", "budget"]
    for values, case in ball.groupby(keys, sort=False):
        by_method = case.pivot(index="trial", columns="method", values="max_error")
        overlap = overlaps[case["dataset"].iloc[0]]
        other = next((name for name in compared_with if name in by_method), None)
        for method in case["method"].unique():
            errors = by_method[method].dropna()
            row = dict(zip(keys, values, strict=True)) | {
                "method": method,
                "trials": len(errors),
                "failed_trials": (case["method"] == method).sum() - len(errors),
                "max_error": errors.mean(),
                "max_error_interval": half_width(errors, overlap),
            }
            if other not in (None, method):
                gaps = (errors - by_method[other]).dropna()
                row |= {"minus": other, "difference": gaps.mean()}
                row["difference_interval"] = half_width(gaps, overlap)
            yield row
