"""An open file of any format: named columns, and blocks of raw cells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...cell_values import TableError
from ...limits import MAX_COLUMNS
from ...reading import RawBlock

BLOCK_CELLS = 100_000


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
