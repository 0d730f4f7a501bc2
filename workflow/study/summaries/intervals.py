"""Confidence intervals for means."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit


def half_width(values: pd.Series) -> float:
    """Return half the width of Student's 95% interval for the mean, or NaN for a single value."""
    return float(stdtrit(len(values) - 1, 0.975) * values.sem()) if len(values) > 1 else np.nan
