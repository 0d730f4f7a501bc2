"""What a user, or the training table, says of how a table is to be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

# The file's row numbers, and one sequence of cells for each column.
RawBlock = tuple[Sequence[int], Sequence[Any]]


@dataclass(frozen=True)
class Options:
    """``expected`` holds column names that the caller wants; they help to find the header."""

    expected: tuple[str, ...] = ()
    sheet: str | None = None
    decimal: str | None = None
    header: bool = True
    # Codes for a missing value: "-999" in any column, or "age=0" in one.
    missing: tuple[str, ...] = ()
    # Codes for a value under the detection limit, written in the same way.
    undetected: tuple[str, ...] = ()
    # Whether samples are columns; None if the user has not said.
    transpose: bool | None = None
    # Columns to keep as they were written.
    verbatim: tuple[str, ...] = ()
    # Whether all rows will be held at once, so that the limits on rows and cells apply.
    whole: bool = False
    # What the training table settled: svmlight's first index, which columns are categories (by
    # key), and for a detector without names, the number of columns.
    first_index: int | None = None
    is_category: dict[str, bool] = field(default_factory=dict)
    width: int | None = None
