"""Comparing a run's verdicts with a reference's."""

from collections.abc import Iterator

import pandas as pd

# One trial whose choice of a grid point is tipped can move an interval's end by this much.
TIPPED_END = 0.005


def changed_verdicts(ours: pd.DataFrame, theirs: pd.DataFrame) -> Iterator[str]:
    keys = [key for key in ("claim", "comparison", "reading") if key in ours]
    for side, where in ((ours, "there"), (theirs, "in the reference")):
        if repeated := int(side.duplicated(keys).sum()):
            yield f"{repeated} verdict(s) are {where} twice"
    both = ours.merge(theirs, "outer", keys, suffixes=("", "_before"), indicator="side")
    for row in both.to_dict("records"):
        name = f"the claim {row['claim']} ({', '.join(row[key] for key in keys[1:])})"
        if row["side"] != "both":
            yield f"{name}: it is {'extra' if row['side'] == 'left_only' else 'missing'}"
        elif row["verdict"] != row["verdict_before"] and not _may_differ(row):
            yield f"{name}: {row['verdict']}, where the reference has {row['verdict_before']}"


def _may_differ(row: dict) -> bool:
    """A verdict may tip only if an end of its interval has just crossed the requirement."""
    crossed = 0
    for end in ("low", "high"):
        first, last = sorted([row[end], row[f"{end}_before"]])
        has_crossed = any(first <= row[bound] <= last for bound in ("least", "most"))
        crossed += has_crossed and 0 < last - first <= TIPPED_END
    # To go from one decided verdict to the other, both ends must cross.
    return crossed >= (1 if "inconclusive" in (row["verdict"], row["verdict_before"]) else 2)
