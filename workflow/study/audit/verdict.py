"""Whether each cell of the audit keeps its promise, within simulation error."""

import numpy as np
import pandas as pd
from scipy.special import bdtr, stdtr

CELL = ["guarantee", "on_average", "kind", "columns", "per_class"]
# The chance that an audit of true promises finds any of them broken.
FALSE_ALARM = 0.05


def judged(trials: pd.DataFrame) -> pd.DataFrame:
    """``chance`` is that of so low a result, if the promise were kept exactly."""
    cells = trials.groupby(CELL, sort=False, as_index=False).agg(
        repeats=("found", "size"),
        promised=("promised", "max"),
        found=("found", "mean"),
        standard_error=("found", "sem"),
        excess=("excess", "mean"),
    )
    repeats, found, promised = (cells[name] for name in ("repeats", "found", "promised"))
    cells["chance"] = np.where(
        cells["on_average"],
        stdtr(repeats - 1, (found - promised) / (cells["standard_error"] + 1e-12)),
        bdtr(np.rint(found * repeats), repeats, promised),
    )
    return cells.assign(kept=cells["chance"] > FALSE_ALARM / len(cells))
