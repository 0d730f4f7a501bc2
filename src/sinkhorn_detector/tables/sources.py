"""File formats. Each gives named columns and blocks of raw cells, without reading ahead."""

import codecs
import csv
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from ..limits import MAX_CELLS, MAX_COLUMNS
from .cells import TableError, key, listed, parse, shown, tidy

Record = tuple[int, Sequence[Any]]
# The file's row numbers, and one sequence of cells for each column.
RawBlock = tuple[Sequence[int], Sequence[Any]]

BLOCK_CELLS = 100_000
HEAD_RECORDS = 60
# In order of preference: a comma is often a decimal mark.
DELIMITERS = "\t;|,"
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Options:
    """``expected`` holds column names that the caller wants; they help to find the header."""

    expected: tuple[str, ...] = ()
    sheet: str | None = None
    decimal: str | None = None
    header: bool = True


@dataclass
class Source:
    names: list[str]
    blocks: Iterator[RawBlock]
    most_rows: int
    usual_mark: str | None = None


def block_rows(width: int) -> int:
    return max(min(BLOCK_CELLS // max(width, 1), 5000), 50)


def open_source(path: Path, options: Options, stack: ExitStack) -> Source:
    """Choose the format by the file's first bytes: names often lie."""
    with path.open("rb") as stream:
        start = stream.read(8)
    if start.startswith(b"PAR1"):
        return _parquet(path, stack)
    if start.startswith(b"\x93NUMPY"):
        return _arrays({"x": np.load(path, mmap_mode="r", allow_pickle=False)})
    if start.startswith(b"PK\x03\x04"):
        archive = stack.enter_context(zipfile.ZipFile(path))
        if "xl/workbook.xml" in archive.namelist():
            return _workbook(path, options, stack)
        if all(name.endswith(".npy") for name in archive.namelist()):
            return _npz(path, archive)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")):
        raise TableError("this format is not read; save it as CSV, TSV, xlsx, Parquet or npy/npz")
    return _text(path, options, stack)


def _encoding_and_lines(path: Path) -> tuple[str, int]:
    with path.open("rb") as stream:
        start = stream.read(4096)
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if start.startswith(mark)), None)
    if encoding is None and b"\0" in start:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < len(start) // 4 or min(even, odd) > len(start) // 20:
            raise TableError("it is not text; save it as CSV, TSV, xlsx, Parquet or npy/npz")
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8-sig", "cp1252"]:
        try:
            with path.open(encoding=attempt) as text:
                return attempt, 1 + sum(
                    part.count("\n") for part in iter(lambda: text.read(2**20), "")
                )
        except UnicodeError:
            continue
    raise TableError("its text is not UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8")


def _split(lines: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _delimiter(lines: list[str]) -> str:
    """The delimiter that gives the most lines the same number of cells, above one."""

    def agreement(delimiter: str) -> int:
        widths = Counter(len(row) for row in _split(lines, delimiter) if any(map(str.strip, row)))
        return max((count for width, count in widths.items() if width > 1), default=0)

    best = max(DELIMITERS, key=agreement)
    filled = sum(bool(line.strip()) for line in lines)
    if agreement(best) == 0 and agreement(" ") > filled / 2:
        return " "
    # One column of decimal commas has a header without any.
    header = next((line for line in lines if line.strip()), "")
    if best == "," and "," not in header and all(line.count(",") <= 1 for line in lines):
        body = [line for line in lines[lines.index(header) + 1 :] if line.strip()]
        if all(isinstance(parse(line, ","), float) for line in body):
            return "\t"
    return best


def _text(path: Path, options: Options, stack: ExitStack) -> Source:
    encoding, lines = _encoding_and_lines(path)
    stream = stack.enter_context(path.open(encoding=encoding, newline=""))
    head = list(islice(stream, HEAD_RECORDS))
    declared = head[0].strip('\r\n"').removeprefix("sep=") if head else ""
    if len(declared) == 1 and "sep=" in head[0]:
        delimiter, head[0] = declared, "\n"
    else:
        delimiter = _delimiter(head)

    def records() -> Iterator[Record]:
        reader, line = _split(chain(head, stream), delimiter), 1
        try:
            for row in reader:
                yield line, row
                line = reader.line_num + 1
        except csv.Error:
            raise TableError(
                f"row {line} has a quotation mark that is never closed; mend it"
            ) from None

    source = _from_records(records(), options, lines, ragged=False)
    source.usual_mark = "," if delimiter == ";" else None
    return source


def _workbook(path: Path, options: Options, stack: ExitStack) -> Source:
    import openpyxl

    book = openpyxl.load_workbook(
        stack.enter_context(path.open("rb")), read_only=True, data_only=True
    )
    stack.callback(book.close)
    sheets = {}
    for sheet in book.worksheets:
        # Some writers record the wrong size.
        sheet.reset_dimensions()
        head = islice(sheet.iter_rows(values_only=True), HEAD_RECORDS)
        if cells := {key(cell) for row in head for cell in row} - {""}:
            sheets[sheet.title] = cells
    if options.sheet is not None:
        chosen = [title for title in sheets if key(title) == key(options.sheet)]
    else:
        wanted = {key(name) for name in options.expected}
        chosen = [title for title, cells in sheets.items() if wanted <= cells] or list(sheets)
    if not sheets:
        raise TableError("it is empty; it needs a header and rows of data")
    if len(chosen) != 1:
        raise TableError(f"it has the sheets {listed(sheets)}; choose one with --sheet")
    rows = book[chosen[0]].iter_rows(values_only=True)
    return _from_records(enumerate(rows, 1), options, 0, ragged=True)


def _is_filled(cell: object) -> bool:
    return cell is not None and bool(tidy(cell))


def _width(row: Sequence[Any]) -> int:
    return next((i + 1 for i in reversed(range(len(row))) if _is_filled(row[i])), 0)


def _header_position(head: list[Record], options: Options) -> int:
    """Skip titles: the header is the first row with the expected names, or the first full one."""
    filled = [sum(map(_is_filled, row)) for _, row in head]
    usual = sorted(filled)[len(filled) // 2]
    wide = [i for i, count in enumerate(filled) if count >= min(max(usual - 1, 2), usual)]
    wanted = {key(name) for name in options.expected}
    matches = [len(wanted & {key(cell) for cell in row}) for _, row in head]
    if options.header and any(matches):
        return max(range(len(head)), key=lambda i: (matches[i], i in wide, -i))
    return wide[0]


def _from_records(records: Iterator[Record], options: Options, most: int, ragged: bool) -> Source:
    records = (record for record in records if any(map(_is_filled, record[1])))
    head = list(islice(records, 1))
    if not head:
        raise TableError("it is empty; it needs a header and rows of data")
    check_width(_width(head[0][1]))
    head += islice(records, HEAD_RECORDS)
    position = _header_position(head, options)
    line, first = head[position]
    body = head[position + options.header :]
    width = max(
        [_width(first), *(min(_width(row), len(first) if not ragged else 10**9) for _, row in body)]
    )
    check_width(width)
    names = [tidy(cell) for cell in first[:width]] + [""] * (width - len(first))
    numbers = [parse(name, ".") for name in names if name]
    if not options.header:
        names = [f"x{i + 1}" for i in range(width)]
    elif (
        all(isinstance(number, float) for number in numbers)
        and numbers != list(range(len(numbers)))
        and not any(key(name) in map(key, names) for name in options.expected[:1])
    ):
        raise TableError(f"row {line} holds numbers, not names; add a header or pass --no-header")

    def fitted(record: Record) -> Sequence[Any]:
        number, row = record
        if len(row) == width:
            return row
        if _width(row) > width or (len(row) < width and not ragged):
            raise TableError(
                f"row {number} has {max(_width(row), min(len(row), width))} cells but the header "
                f"has {width} (it starts {shown(row[0])}); mend or remove the row"
            )
        return [*row[:width], *[None] * (width - len(row))]

    def blocks() -> Iterator[RawBlock]:
        remaining = chain(body, records)
        while block := list(islice(remaining, block_rows(width))):
            yield [number for number, _ in block], list(zip(*map(fitted, block), strict=True))

    return Source(names, blocks(), max(most - line - 1, 0))


def check_width(width: int) -> None:
    if width > MAX_COLUMNS:
        raise TableError(f"its {width:,} columns are over the limit of {MAX_COLUMNS:,}; use fewer")


def _parquet(path: Path, stack: ExitStack) -> Source:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = stack.enter_context(pq.ParquetFile(path, buffer_size=2**16, pre_buffer=False))
    names = file.schema_arrow.names
    check_width(len(names))

    def cells(column: Any) -> Any:
        if pa.types.is_floating(column.type) or pa.types.is_integer(column.type):
            return column.to_numpy(zero_copy_only=False)
        return column.to_pylist()

    def blocks() -> Iterator[RawBlock]:
        done = 0
        for batch in file.iter_batches(block_rows(len(names)), use_threads=False):
            yield range(done + 1, done + 1 + len(batch)), [cells(c) for c in batch.columns]
            done += len(batch)

    return Source(names, blocks(), file.metadata.num_rows)


def _npz(path: Path, archive: zipfile.ZipFile) -> Source:
    if sum(member.file_size for member in archive.infolist()) > 8 * MAX_CELLS + 2**20:
        raise TableError(f"its arrays are over the limit of {MAX_CELLS:,} cells; use fewer rows")
    with np.load(path, allow_pickle=False) as arrays:
        return _arrays(dict(arrays))


def _arrays(arrays: dict[str, Any]) -> Source:
    """A vector is one column under its own name; a matrix ``x`` gives x1, x2 and so on."""
    lengths = {len(array) if array.ndim else 0 for array in arrays.values()}
    if len(lengths) != 1 or 0 in lengths:
        raise TableError(f"the arrays {listed(arrays)} must all have the same number of rows")
    (length,) = lengths
    check_width(sum(array.size // length for array in arrays.values()))
    names: list[str] = []
    for name, array in arrays.items():
        numbered = [f"{name}{i + 1}" for i in range(array.size // length)]
        names += array.dtype.names or ([name] if array.ndim == 1 else numbered)

    def columns(part: Any) -> list[Any]:
        if part.dtype.names:
            return [part[name] for name in part.dtype.names]
        return list(part.reshape(len(part), -1).T)

    def blocks() -> Iterator[RawBlock]:
        step = block_rows(len(names))
        for start in range(0, length, step):
            parts = [columns(array[start : start + step]) for array in arrays.values()]
            yield range(start + 1, min(start + step, length) + 1), list(chain(*parts))

    return Source(names, blocks(), length)


def frame_source(frame: Any) -> Source:
    """A pandas DataFrame as one block."""
    columns = [frame.iloc[:, i].to_numpy() for i in range(frame.shape[1])]
    block = (range(1, len(frame) + 1), columns)
    return Source([str(name) for name in frame.columns], iter([block]), len(frame))
