"""Reading a table of any supported format into numbers and words."""

import os
import shutil
import tempfile
import warnings
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...arrays import Array
from ...limits import MAX_CELLS, MAX_ROWS
from .cells import (
    MISSING,
    AmbiguousNumber,
    TableError,
    decimal_marks,
    key,
    listed,
    number_text,
    parse,
    shown,
    tidy,
)
from .formats import open_source
from .source import Options, RawBlock, Source

# What the libraries raise on a damaged file; pyarrow's errors derive from ValueError and OSError.
DAMAGE = (ValueError, KeyError, EOFError, SyntaxError, zipfile.BadZipFile, zlib.error)
EVIDENCE_CELLS = 200


@dataclass
class Block:
    """Rows of a table. Where ``numbers`` is NaN, the cell's text is in ``texts[column]``."""

    origin: str
    names: list[str]
    rows: Array
    numbers: Array
    texts: dict[int, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows)

    def select(self, chosen: Array) -> "Block":
        texts = {column: values[chosen] for column, values in self.texts.items()}
        return Block(self.origin, self.names, self.rows[chosen], self.numbers[chosen], texts)

    def spellings(self, column: int) -> list[str]:
        """Every cell as text, with 1.0 written as 1."""
        texts = self.texts.get(column, [""] * len(self))
        return [
            text if number != number else number_text(number)
            for number, text in zip(self.numbers[:, column].tolist(), texts, strict=True)
        ]

    def words(self, column: int) -> Array:
        """Which cells are neither numbers nor missing."""
        if column not in self.texts:
            return np.zeros(len(self), bool)
        return np.array([text.casefold() not in MISSING for text in self.texts[column]], bool)

    def blank(self, column: int, code: float | str) -> None:
        """Empty the cells that hold a code for a missing value."""
        if isinstance(code, float):
            self.numbers[self.numbers[:, column] == code, column] = np.nan
        elif (texts := self.texts.get(column)) is not None:
            texts[[text.casefold() == code for text in texts]] = ""

    def fault(self, row: int, column: int, problem: str) -> TableError:
        return TableError(
            f"{self.origin}, row {self.rows[row]}, column {shown(self.names[column])}: {problem}"
        )


class Table:
    """An open file, to be read once, in blocks."""

    def __init__(self, origin: str, source: Source, options: Options) -> None:
        self.origin, self.most_rows = origin, source.most_rows
        self.names = [tidy(name) or f"(column {i + 1})" for i, name in enumerate(source.names)]
        self._source, self._decimal = source, options.decimal
        self._missing = missing_codes(self.names, options.missing)
        self._marks: list[set[str]] = [set() for _ in self.names]
        self._file_marks: set[str] | None = None

    def blocks(self) -> Iterator[Block]:
        with _blamed_on(self.origin):
            for raw in self._source.blocks:
                yield self._parse(raw)

    def read(self) -> Block:
        """The whole table, if it is within the limits."""
        self._check_size(self.most_rows)
        blocks, total = [], 0
        for block in self.blocks():
            blocks.append(block)
            total += len(block)
            self._check_size(total)
        if not total:
            raise TableError(f"{self.origin}: it has no rows of data; add some below the header")
        texts = {
            column: np.concatenate(
                [b.texts.get(column, np.full(len(b), "", object)) for b in blocks]
            )
            for column in {column for block in blocks for column in block.texts}
        }
        rows = np.concatenate([block.rows for block in blocks])
        return Block(self.origin, self.names, rows, np.vstack([b.numbers for b in blocks]), texts)

    def _check_size(self, rows: int) -> None:
        if rows > MAX_ROWS or rows * len(self.names) > MAX_CELLS:
            raise TableError(
                f"{self.origin}: {rows:,} rows of {len(self.names):,} columns are over the limit "
                f"of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; fit on a sample of the rows"
            )

    def _parse(self, raw: RawBlock) -> Block:
        rows, columns = raw
        if self._file_marks is None:
            self._marks = [_evidence(cells) for cells in columns]
            self._file_marks = set().union(*self._marks)
        block = Block(self.origin, self.names, np.array(rows), np.empty((len(rows), len(columns))))
        for column, cells in enumerate(columns):
            if not self._parse_plain(block, column, cells):
                self._parse_each(block, column, cells)
        for column, code in self._missing:
            block.blank(column, code)
        return block

    def _mark(self, column: int) -> str | None:
        marks = self._marks[column] or self._file_marks
        if self._decimal or not marks:
            return self._decimal
        return next(iter(marks)) if len(marks) == 1 else "" if self._marks[column] else None

    def _parse_plain(self, block: Block, column: int, cells: Any) -> bool:
        """The fast way, for a column of nothing but ordinary numbers."""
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
        if mark is None and self._source.usual_mark and any("," in cell for cell in cells):
            mark = self._source.usual_mark
        texts = np.full(len(cells), "", object)
        known: dict[str, float | str] = {}
        for row, cell in enumerate(cells):
            try:
                if not isinstance(cell, str):
                    value = parse(cell, mark)
                elif (value := known.get(cell, "")) == "":
                    value = known[cell] = parse(cell, mark)
            except AmbiguousNumber:
                problem = f"{shown(cell)} could be a decimal or thousands; say which with --decimal"
                raise block.fault(row, column, problem) from None
            if isinstance(value, str):
                block.numbers[row, column], texts[row] = np.nan, value
            else:
                block.numbers[row, column] = value
        block.texts[column] = texts


def missing_codes(names: Sequence[str], codes: Sequence[str]) -> list[tuple[int, float | str]]:
    """Each code with every column that it is for."""
    keys, found = [key(name) for name in names], []
    for text in codes:
        name, _, code = text.rpartition("=")
        value = parse(code.casefold(), ".")
        found += [(i, value) for i, own in enumerate(keys) if not name or own == key(name)]
    return found


def _evidence(cells: Any) -> set[str]:
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "fiu":
        return set()
    return decimal_marks(cells[:EVIDENCE_CELLS])


def find_columns(origin: str, names: Sequence[str], wanted: Sequence[str]) -> list[int]:
    """Positions by name, whatever the letter case and spacing."""
    keys = [key(name) for name in names]
    counts, positions = Counter(keys), {name: i for i, name in enumerate(keys)}
    if absent := [name for name in wanted if key(name) not in positions]:
        raise TableError(
            f"{origin}: it has no column {listed(absent)}; its columns are {listed(names, 12)}: "
            "add the column or correct the name"
        )
    if repeated := [name for name in wanted if counts[key(name)] > 1]:
        raise TableError(f"{origin}: two columns are called {shown(repeated[0])}; rename one")
    return [positions[key(name)] for name in wanted]


@contextmanager
def _blamed_on(origin: str) -> Iterator[None]:
    try:
        yield
    except TableError as error:
        if str(error).startswith(origin):
            raise
        raise TableError(f"{origin}: {error}") from None
    except (OSError, *DAMAGE) as error:
        if isinstance(error, OSError) and error.strerror:
            raise TableError(f"{origin}: {error.strerror}; check the file's name") from None
        if "pickle" in str(error) or "Python objects" in str(error):
            problem = "it holds Python objects, which are not read; save numbers or strings"
        else:
            problem = f"it is damaged or cut off ({tidy(error)[:80]}); save it again"
        raise TableError(f"{origin}: {problem}") from None


@contextmanager
def open_table(path: str | os.PathLike, options: Options | None = None) -> Iterator[Table]:
    origin, file, options = os.fspath(path), Path(path), options or Options()
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="openpyxl")
        with _blamed_on(origin):
            if not file.is_file():
                # A pipe can be read only once, and the encoding takes a pass of its own.
                file = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "input"
                with open(origin, "rb") as pipe, file.open("wb") as copy:
                    shutil.copyfileobj(pipe, copy)
            source = open_source(file, options, stack)
        yield Table(origin, source, options)
