"""Reading a table of any supported format into numbers and words."""

import lzma
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from ...arrays import Array
from ...limits import MAX_CELLS, MAX_ROWS
from ...text import key, listed, tidy
from .block import Block, find_columns, joined
from .cells import AmbiguousNumber, TableError, decimal_marks, parse
from .columnar import frame_source
from .formats import open_source
from .quantities import UNDETECTED
from .source import Options, RawBlock, TableSource
from .stray_rows import StrayRows
from .unpacking import plain_file

# What the libraries raise on a damaged file; pyarrow's errors derive from ValueError and OSError.
DAMAGE = (
    ValueError,
    LookupError,
    EOFError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)
MARK_CELLS = 200


class Table:
    """An open file, to be read once, in blocks."""

    def __init__(self, origin: str, source: TableSource, options: Options) -> None:
        self.origin = origin
        self.most_rows = source.most_rows
        self.names = [tidy(name) or f"(column {i + 1})" for i, name in enumerate(source.names)]
        self._source = source
        self._decimal = options.decimal
        self._missing = codes_by_column(self.names, options.missing)
        self._undetected = codes_by_column(self.names, options.undetected)
        self._marks: list[set[str]] = [set() for _ in self.names]
        self._file_marks: set[str] | None = None
        wanted = set(map(key, options.verbatim))
        self._verbatim = [i for i, name in enumerate(self.names) if key(name) in wanted]
        self.text_columns = source.text_columns
        self.stray = StrayRows()
        self.first_index = source.first_index
        self._whole = options.whole

    def require(self, names: Sequence[str]) -> None:
        """Check that the table has these columns, with a hint if it is laid out another way."""
        try:
            find_columns(self.origin, self.names, names)
        except TableError as error:
            absent = set(map(key, names)) - set(map(key, self.names))
            if absent and absent <= set(map(key, self._source.first_column)):
                raise TableError(
                    f"{self.origin}: it looks transposed, as {listed(sorted(absent))} starts a row "
                    "and no column; give --transpose"
                ) from None
            numbers = sum(isinstance(parse(name, "."), float) for name in self.names)
            if absent and 2 * numbers >= len(self.names):
                raise TableError(f"{error}. If its first row is data, give --no-header") from None
            raise

    def blocks(self) -> Iterator[tuple[Block, Array]]:
        """Yield all rows under the header, and which of them are samples."""
        with _blamed_on(self.origin):
            for raw in self._source.blocks:
                block = self._parse(raw)
                yield block, self.stray.samples(block)

    def read(self) -> Block:
        """Return all the samples, if the table is within the limits."""
        self._check_size(self.most_rows)
        blocks = []
        total = 0
        for block, samples in self.blocks():
            blocks.append(block if samples.all() else block.select(samples))
            total += len(blocks[-1])
            self._check_size(total)
        if not total:
            raise TableError(f"{self.origin}: it has no rows of data; add some below the header")
        return joined(blocks)

    def _check_size(self, rows: int) -> None:
        if rows > MAX_ROWS or rows * len(self.names) > MAX_CELLS:
            raise TableError(
                f"{self.origin}: {rows:,} rows of {len(self.names):,} columns are over the limit "
                f"of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; fit on a sample of the rows"
            )

    def _parse(self, raw: RawBlock) -> Block:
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
        block.file_mark = next(iter(marks)) if len(marks) == 1 else self._source.usual_mark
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
        if mark is None and self._source.usual_mark and any("," in str(cell) for cell in cells):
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


def frame_block(frame: Any, options: Options) -> Block:
    """Return all of a DataFrame's rows."""
    table = Table("DataFrame", frame_source(frame), replace(options, whole=True))
    return next(table.blocks())[0]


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
    origin = os.fspath(path)
    options = options or Options()
    name = "standard input" if origin == "-" else origin
    with ExitStack() as stack:
        with _blamed_on(name):
            source = open_source(plain_file(origin, options.whole, stack), options, stack)
        yield Table(name, source, options)
