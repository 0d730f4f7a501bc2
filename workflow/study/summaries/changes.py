"""The errors on images under each change, and under each trial's worst one."""

import pandas as pd

from .intervals import over_datasets

# The rows of errors.csv that each part takes the worst of, and the method that it is set against.
PARTS = {
    "Clean": ("condition == 'clean'", "auto"),
    "Worst change": ("condition != 'clean'", "auto-camera"),
    "Worst of the camera's": ("condition != 'clean' and trained_on", None),
    "Worst of the others": ("not trained_on", None),
}


def change_tables(errors: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """In the table "changes", a row without a data set is over all of them."""
    parts = []
    for part, (selection, other) in PARTS.items():
        by_trial = errors.query(selection).groupby(["method", "dataset", "trial"], sort=False)
        trials = by_trial["max_error"].max().reset_index()
        others = trials[trials["method"] == other].set_index(["dataset", "trial"])["max_error"]
        paired = trials.join(others.rename("other"), on=["dataset", "trial"])
        trials["difference"] = paired.eval("max_error - other").mask(trials["method"] == other)
        by_dataset = trials.groupby(["method", "dataset"], sort=False, as_index=False)
        parts.append(by_dataset["max_error"].mean().assign(part=part))
        overall = over_datasets(trials, ["method"], ["max_error", "difference"])
        parts.append(overall.assign(part=part))
    by_change = over_datasets(errors, ["method", "condition", "trained_on"], ["max_error"])
    return {"changes": pd.concat(parts), "by_change": by_change}
