"""Writing a table row by row, in the format that its name promises. Users' text stays text."""

import csv
import gzip
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..cell_values import spreadsheet_safe
from ..text import encodable, printable

Rows = Iterable[Sequence[str | float | None]]
Write = Callable[[Rows], None]
# Each column's name, and whether it holds numbers.
Header = dict[str, bool]
ENDINGS = (".csv", ".tsv", ".txt", ".gz", ".json", ".jsonl", ".xlsx", ".parquet")
SHEET = "decisions"
SHEET_ROWS = 1_048_576


@contextmanager
def table_writer(path: Path, name: str, header: Header) -> Iterator[Write]:
    """Write to ``path`` what a file called ``name`` should hold; CSV unless it says otherwise."""
    name = name.lower()
    if name.endswith((".xlsx", ".parquet")):
        with (_workbook if name.endswith(".xlsx") else _parquet)(path, header) as write:
            yield write
        return
    opener: Any = gzip.open if name.endswith(".gz") else open
    name = name.removesuffix(".gz")
    with opener(path, "wt", encoding="utf-8", newline="") as stream:
        if name.endswith((".json", ".jsonl")):
            yield from _json(stream, header, as_array=name.endswith(".json"))
            return
        writer = csv.writer(
            stream, "excel-tab" if name.endswith(".tsv") else "excel", lineterminator="\n"
        )
        writer.writerow(map(_cell, header))
        yield lambda rows: writer.writerows(map(_cell, row) for row in rows)


def written_columns(path: str) -> list[str]:
    """Return the header of a file that ``table_writer`` could have written, or else nothing."""
    from python_calamine import CalamineError, CalamineWorkbook

    name = path.lower()
    with suppress(ValueError, OSError, EOFError, csv.Error, CalamineError):
        if name.endswith(".xlsx"):
            book = CalamineWorkbook.from_path(path)
            rows = (
                book.get_sheet_by_index(0).to_python(nrows=1) if book.sheet_names == [SHEET] else []
            )
            return [str(cell) for row in rows for cell in row]
        if name.endswith(".parquet"):
            import pyarrow.parquet as pq

            return pq.read_schema(path).names
        opener: Any = gzip.open if name.endswith(".gz") else open
        with opener(path, "rt", encoding="utf-8") as stream:
            line = stream.read(100_000).removeprefix("[\n").partition("\n")[0]
        if line.startswith("{"):
            return list(json.loads(line.rstrip(",")))
        return next(csv.reader([line], "excel-tab" if "\t" in line else "excel"))
    return []


def _cell(value: str | float | None) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return spreadsheet_safe(printable(value or ""))


def _record(header: Header, row: Sequence[str | float | None]) -> dict[str, Any]:
    """Return a row for JSON or Parquet, which can hold any text that is valid Unicode."""
    values = [encodable(value) if isinstance(value, str) else value for value in row]
    return dict(zip(map(encodable, header), values, strict=True))


def _json(stream: Any, header: Header, as_array: bool) -> Iterator[Write]:
    opening = "[\n"

    def write(rows: Rows) -> None:
        nonlocal opening
        for row in rows:
            text = json.dumps(_record(header, row))
            stream.write(opening + text if as_array else text + "\n")
            opening = ",\n"

    yield write
    if as_array:
        stream.write("\n]\n" if opening == ",\n" else "[]\n")


@contextmanager
def _workbook(path: Path, header: Header) -> Iterator[Write]:
    from openpyxl import Workbook
    from openpyxl.cell.cell import WriteOnlyCell

    book = Workbook(write_only=True)
    count = 0
    sheet = book.create_sheet(SHEET)

    def cell(value: str | float | None) -> Any:
        if not isinstance(value, str):
            return value
        # A reader takes _x0041_ for the character of that number, unless its _ is written so.
        value = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(value))
        text = WriteOnlyCell(sheet, value)
        # Or one that starts with = would be a formula.
        text.data_type = "s"
        return text

    def write(rows: Rows) -> None:
        nonlocal count
        for row in rows:
            if (count := count + 1) > SHEET_ROWS:
                raise ValueError(f"a sheet holds at most {SHEET_ROWS:,} rows; write CSV or Parquet")
            sheet.append(list(map(cell, row)))

    try:
        write([list(header)])
        yield write
    finally:
        book.save(path)


@contextmanager
def _parquet(path: Path, header: Header) -> Iterator[Write]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    schema = pa.schema(
        {
            encodable(name): pa.float64() if is_number else pa.string()
            for name, is_number in header.items()
        }
    )
    with pq.ParquetWriter(path, schema) as writer:
        yield lambda rows: writer.write_table(
            pa.Table.from_pylist([_record(header, row) for row in rows], schema)
        )
