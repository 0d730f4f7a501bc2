"""Trials in which rounding tipped the choice of a grid point, and so gave another detector."""

import pandas as pd

PAIR = ["dataset", "method"]
# These tables hold further tests of the detectors of the largest training size. Two detectors that
# tie on clean rows may differ widely in those tests.
FURTHER_TESTS = ("drift", "ball")


def tipped_trials(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    """Return the data set, method and trial of each tipped choice, given two tables of errors.

    Rounding tips few trials. So where half of a method's trials chose otherwise, none is returned.
    """
    if "setting" not in ours or "setting" not in theirs:
        return pd.DataFrame(columns=[*PAIR, "trial"])
    both = theirs.merge(ours, on=[*PAIR, "train_size", "trial"], suffixes=("", "_found"))
    both = both[both["train_size"] == both.groupby(PAIR)["train_size"].transform("max")]
    both = both.assign(differs=both["setting"].fillna("") != both["setting_found"].fillna(""))
    is_rare = both.groupby(PAIR)["differs"].transform("mean") < 0.5
    return both.loc[both["differs"] & is_rare, [*PAIR, "trial"]]


def without_tipped(rows: pd.DataFrame, tipped: pd.DataFrame) -> pd.DataFrame:
    """Drop the rows of the tipped trials or, from a summary, the rows of their methods."""
    keys = [key for key in tipped if key in rows]
    return rows[~rows.set_index(keys).index.isin(tipped.set_index(keys).index)]
