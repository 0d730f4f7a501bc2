"""Workbooks: xlsx, xls and ods, through calamine."""

import re
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from ...cell_values import TableError
from ...limits import MAX_CELLS, MAX_UNPACKED_BYTES
from ...reading import Options
from ...text import key, listed, tidy
from .merged_cells import fill_merged, ods_ranges, ods_spans
from .records import HEAD_RECORDS, from_records
from .source import TableSource

# calamine holds a sheet's whole rectangle, at some tens of bytes a cell.
MAX_SHEET_CELLS = MAX_CELLS // 4
_VALUED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_UNCOMPUTED = re.compile(
    rb'<(?:\w+:)?c (?![^>]*t="str")[^>]*?\br="(\w+)"[^>]*><(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*</[\w:]+>)'
    rb"(?:<(?:\w+:)?v ?/>|<v></v>)?</(?:\w+:)?c>"
)
LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
_SPANS = re.compile(rb'number-(?:rows|columns)-spanned="(?!1")')


def workbook_source(path: Path, options: Options) -> TableSource:
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    uncomputed, is_merged_ods = _survey(path) if zipfile.is_zipfile(path) else (set(), False)
    try:
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            sheets = {
                sheet.name: book.get_sheet_by_name(sheet.name)
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
                and (
                    sheet.visible == SheetVisibleEnum.Visible
                    or key(sheet.name) == key(options.sheet)
                )
            }
    except CalamineError as error:
        raise TableError(
            f"it is damaged or cut off, locked, or no workbook ({tidy(error)[:80]}); save it again "
            "as CSV or xlsx"
        ) from None
    sheet = _choose({name: sheet for name, sheet in sheets.items() if sheet.height}, options)
    rows = sheet.to_python(skip_empty_area=False)
    _refuse_uncomputed(rows, uncomputed)
    merged = ods_ranges(path, sheet.name) if is_merged_ods else sheet.merged_cell_ranges
    fill_merged(rows, merged or ())
    return from_records(enumerate(rows, 1), options, 0, ragged=True)


def _survey(path: Path) -> tuple[set[str], bool]:
    """Check the limits before calamine unpacks anything.

    It returns the cells whose formulas have no value, and whether the file is an ods with merged
    cells.
    """
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES // 2:
            raise TableError(
                f"it unpacks to over the limit of {MAX_UNPACKED_BYTES >> 31} GiB; use CSV"
            )
        uncomputed = set()
        is_merged_ods = False
        for name in (name for name in archive.namelist() if name.endswith(".xml")):
            height = width = 0
            for chunk in _chunks(archive, name):
                if cells := _VALUED_CELL.findall(chunk):
                    letters = max({column for column, _ in cells}, key=lambda x: (len(x), x))
                    height = max(height, int(cells[-1][1]))
                    width = max(width, _number(letters.decode()))
                _check_span(height, width)
                is_merged_ods |= name == "content.xml" and bool(_SPANS.search(chunk))
                uncomputed |= {cell.decode() for cell in _UNCOMPUTED.findall(chunk)}
        for span in ods_spans(path) if "content.xml" in archive.namelist() else ():
            _check_span(*span)
    return uncomputed, is_merged_ods


def _check_span(height: int, width: int) -> None:
    if height * width > MAX_SHEET_CELLS:
        raise TableError(
            f"a sheet spans {height:,} rows of {width:,} columns, over the limit of "
            f"{MAX_SHEET_CELLS:,} cells; delete stray cells, or use CSV"
        )


def _chunks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Yield overlapping chunks, so that no cell is cut in two."""
    with archive.open(name) as stream:
        tail = b""
        for chunk in iter(lambda: stream.read(2**22), b""):
            yield tail + chunk
            tail = chunk[-(2**13) :]


def _number(letters: str) -> int:
    return sum((ord(x) - ord("A") + 1) * 26**place for place, x in enumerate(reversed(letters)))


def _choose(sheets: dict[str, Any], options: Options) -> Any:
    if not sheets:
        raise TableError("it is empty; it needs a header and rows of data")
    if options.sheet is not None:
        chosen = [title for title in sheets if key(title) == key(options.sheet)]
    else:
        wanted = set(map(key, options.expected))
        chosen = [
            title
            for title, sheet in sheets.items()
            if wanted <= {key(x) for row in islice(sheet.iter_rows(), HEAD_RECORDS) for x in row}
        ] or list(sheets)
    if len(chosen) != 1:
        raise TableError(
            f"it has the sheets {listed(sheets)}; choose one with --sheet, or fit on one for each "
            "class with --sheets H1 H2"
        )
    return sheets[chosen[0]]


def _refuse_uncomputed(rows: list[list[Any]], cells: set[str]) -> None:
    """Raise an error for formulas without a value among the samples.

    A row of totals may have them.
    """
    places = sorted(
        (int(x.lstrip(LETTERS)) - 1, _number(x.rstrip("0123456789")) - 1, x) for x in cells
    )
    for row, column, cell in places:
        if row < len(rows) and column < len(rows[row]) and rows[row][column] == "":
            others = [value for value in rows[row] if value != ""]
            if len(others) > 1:
                raise TableError(
                    f"cell {cell} holds a formula without a stored value; open the workbook in a "
                    "spreadsheet program and save it again"
                )
