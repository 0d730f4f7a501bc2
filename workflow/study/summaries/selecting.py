"""Finding the rows of one result in a tidy table."""

from typing import Any

import pandas as pd


def _as_text(value: Any) -> str:
    """Write a label as it is after a trip through a CSV file."""
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return f"{value:.8g}" if is_number else str(value)


def rows_of(table: pd.DataFrame, labels: dict[str, Any]) -> pd.DataFrame:
    if table.empty or labels.keys() - set(table):
        return table[:0]
    for name, value in labels.items():
        is_name = name in ("dataset", "method")
        table = table[(table[name] if is_name else table[name].map(_as_text)) == _as_text(value)]
    # The fits on flipped labels are a result of their own, in the table of the drift.
    return table[table["drift"] != "flip"] if "drift" in table and "drift" not in labels else table
