"""Confidence intervals for means."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

# Fewer trials may agree by chance, and say too little of their spread.
LEAST_TRIALS = 5


def half_width(
    values: pd.Series, overlap: float = 0.0, miss: float = 0.05, least: int = LEAST_TRIALS
) -> float:
    """Return half the width of Student's interval for the mean, or NaN for too few values.

    Trials that resplit one pool of rows are not independent. ``overlap`` is then the test size over
    the training size, which widens the interval as Nadeau and Bengio (2003) propose.
    """
    values = values.dropna()
    if len(values) < least:
        return np.nan
    variance = values.var() * (1 / len(values) + overlap)
    return float(stdtrit(len(values) - 1, 1 - miss / 2) * np.sqrt(variance))


def half_width_over_datasets(means: pd.Series) -> float:
    """Return the same for a mean over data sets, each of which stands for many trials."""
    return half_width(means, least=2)


def overlap_of(errors: pd.DataFrame, test_rows: str) -> float:
    """Return the ``overlap`` of these rows of the table of errors."""
    if test_rows != "resplit":
        return 0.0
    return float(errors["test_size"].mean() / errors["train_size"].mean())


def over_datasets(rows: pd.DataFrame, keys: list[str], columns: list[str]) -> pd.DataFrame:
    """Return each column's mean and interval over the data sets, of which each counts once."""
    numbers = rows.astype(dict.fromkeys(columns, float))
    by_dataset = numbers.groupby([*keys, "dataset"], sort=False, dropna=False)[columns].mean()
    cases = by_dataset.groupby(keys, sort=False, dropna=False)
    intervals = cases.agg(half_width_over_datasets).add_suffix("_interval")
    return pd.concat([cases.mean(), intervals], axis=1).assign(tables=cases.size()).reset_index()
