"""Confidence intervals for means."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit


def half_width(values: pd.Series, overlap: float = 0.0, miss: float = 0.05) -> float:
    """Return half the width of Student's interval for the mean, or NaN for a single value.

    Trials that resplit one pool of rows are not independent. ``overlap`` is then the test size over
    the training size, which widens the interval as Nadeau and Bengio (2003) propose.
    """
    if len(values) < 2:
        return np.nan
    variance = values.var() * (1 / len(values) + overlap)
    return float(stdtrit(len(values) - 1, 1 - miss / 2) * np.sqrt(variance))


def overlap_of(errors: pd.DataFrame, test_rows: str) -> float:
    """Return the ``overlap`` of these rows of the table of errors."""
    if test_rows != "resplit":
        return 0.0
    return float(errors["test_size"].mean() / errors["train_size"].mean())
