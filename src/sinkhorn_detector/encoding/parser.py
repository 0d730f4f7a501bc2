"""From a table's raw cells to blocks of numbers and words."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ..cell_values import AmbiguousNumber, decimal_marks, parse
from ..reading import Options, RawBlock
from ..text import key, tidy
from .block import Block
from .quantities import UNDETECTED

MARK_CELLS = 200


class Parser:
    """Parses the blocks of one table in turn. ``usual_mark`` is the decimal mark of its format."""

    def __init__(
        self, origin: str, names: Sequence[str], options: Options, usual_mark: str | None = None
    ) -> None:
        self.origin = origin
        self.names = [tidy(name) or f"(column {i + 1})" for i, name in enumerate(names)]
        self._usual_mark = usual_mark
        self._decimal = options.decimal
        self._missing = codes_by_column(self.names, options.missing)
        self._undetected = codes_by_column(self.names, options.undetected)
        self._marks: list[set[str]] = [set() for _ in self.names]
        self._file_marks: set[str] | None = None
        wanted = set(map(key, options.verbatim))
        self._verbatim = [i for i, name in enumerate(self.names) if key(name) in wanted]
        self._whole = options.whole

    def block(self, raw: RawBlock) -> Block:
        rows, columns = raw
        if self._file_marks is None:
            self._marks = [_marks_in(cells) for cells in columns]
            self._file_marks = set().union(*self._marks)
        block = Block(self.origin, self.names, np.array(rows), np.empty((len(rows), len(columns))))
        for column, cells in enumerate(columns):
            if not self._parse_plain(block, column, cells):
                self._parse_each(block, column, cells)
        block.given_mark = self._decimal
        marks = self._file_marks
        block.file_mark = next(iter(marks)) if len(marks) == 1 else self._usual_mark
        for i in {*self._verbatim, *(_lossy_columns(block, columns) if self._whole else ())}:
            block.verbatim[i] = np.array(list(map(tidy, columns[i])), object)
        for column, code in self._missing:
            block.recode(column, code, "")
        for column, code in self._undetected:
            block.recode(column, code, UNDETECTED)
        return block

    def _mark(self, column: int) -> str | None:
        marks = self._marks[column] or self._file_marks
        if self._decimal or not marks:
            return self._decimal
        return next(iter(marks)) if len(marks) == 1 else "" if self._marks[column] else None

    def _parse_plain(self, block: Block, column: int, cells: Any) -> bool:
        """Read a column of nothing but ordinary numbers, which is the fast way."""
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
            block.numbers[:, column] = cells
            return True
        with suppress(TypeError, ValueError):
            if self._mark(column) in (".", None) and "_" not in "".join(cells):
                block.numbers[:, column] = list(map(float, cells))
                return True
        return False

    def _parse_each(self, block: Block, column: int, cells: Any) -> None:
        cells = cells.tolist() if isinstance(cells, np.ndarray) else cells
        if not self._marks[column]:
            self._marks[column] = decimal_marks(cells)
        mark = self._mark(column)
        if mark is None and self._usual_mark and any("," in str(cell) for cell in cells):
            mark = self._usual_mark
        texts = np.full(len(cells), "", object)
        known: dict[str, float | str] = {}
        for row, cell in enumerate(cells):
            try:
                if not isinstance(cell, str):
                    value = parse(cell, mark)
                elif (value := known.get(cell, "")) == "":
                    value = known[cell] = parse(cell, mark)
            except AmbiguousNumber:
                raise block.ambiguous_number(row, column, cell) from None
            if isinstance(value, str):
                block.numbers[row, column] = np.nan
                texts[row] = value
            else:
                block.numbers[row, column] = value
        block.texts[column] = texts


def _lossy_columns(block: Block, columns: Sequence[Any]) -> Iterator[int]:
    """Yield those of whole numbers with leading zeros, or with more digits than a float holds."""
    for i in np.flatnonzero(block.whole_columns()).tolist():
        is_long = (np.abs(block.numbers[:, i]) >= 1e15).any()
        is_text = not isinstance(columns[i], np.ndarray) or columns[i].dtype.kind in "OU"
        if is_long or (is_text and re.search(r"\n *0\d", "\n".join(["", *map(str, columns[i])]))):
            yield i


def codes_by_column(names: Sequence[str], codes: Sequence[str]) -> list[tuple[int, float | str]]:
    """Return each code with every column that it is for."""
    keys = [key(name) for name in names]
    found = []
    for text in codes:
        name, _, code = text.rpartition("=")
        value = parse(code.casefold(), ".")
        found += [
            (i, value) for i, column_key in enumerate(keys) if not name or column_key == key(name)
        ]
    return found


def _marks_in(cells: Any) -> set[str]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return set()
    return decimal_marks(cells[:MARK_CELLS])
