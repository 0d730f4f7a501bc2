"""Which of a fit's times to compare."""

import pandas as pd


def comparable_seconds(errors: pd.DataFrame) -> pd.Series:
    """Return the times that were taken back to back, or else those of the fits themselves."""
    if "timed_seconds" in errors and errors["timed_seconds"].notna().any():
        return errors["timed_seconds"]
    return errors["fit_seconds"]
