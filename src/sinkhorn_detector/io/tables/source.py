"""An open file of any format: named columns, and blocks of raw cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ...limits import MAX_COLUMNS
from .cells import TableError

# The file's row numbers, and one sequence of cells for each column.
RawBlock = tuple[Sequence[int], Sequence[Any]]

BLOCK_CELLS = 100_000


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


@dataclass
class TableSource:
    names: list[str]
    blocks: Iterator[RawBlock]
    most_rows: int
    usual_mark: str | None = None
    # The first cells of some rows, which name the variables if the table is transposed.
    first_column: Sequence[Any] = ()
    # Columns that the format itself types as text.
    text_columns: Sequence[str] = ()
    first_index: int | None = None


def block_rows(width: int) -> int:
    return max(min(BLOCK_CELLS // max(width, 1), 5000), 50)


def check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise TableError(f"its {width:,} columns are over the limit of {MAX_COLUMNS:,}; use fewer")
