"""The ranges of a sheet: those that are merged, and in ods, the one that its values span."""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from ...cell_values import TableError, parse

# The first and the last cell, each as a row and a column from 0.
Range = tuple[tuple[int, int], tuple[int, int]]
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CELLS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def _ods_rows(path: Path) -> Iterator[tuple[str | None, int, ElementTree.Element]]:
    """Yield each stored row, with its sheet and its number."""
    row = 0
    name = None
    try:
        with zipfile.ZipFile(path) as archive, archive.open("content.xml") as stream:
            for event, element in ElementTree.iterparse(stream, ("start", "end")):
                if event == "start" and element.tag == f"{_TABLE}table":
                    row = 0
                    name = element.get(f"{_TABLE}name")
                elif event == "end" and element.tag == f"{_TABLE}table-row":
                    yield name, row, element
                    row += _count(element, "rows-repeated")
                    element.clear()
    except (ElementTree.ParseError, ValueError):
        raise TableError("it is damaged; save it again as CSV or xlsx") from None


def ods_spans(path: Path) -> Iterator[tuple[int, int]]:
    """Yield the rows and columns that a sheet's values span, as it is read."""
    widths: dict[str | None, int] = {}
    for name, row, cells in _ods_rows(path):
        column = last = 0
        for cell in (child for child in cells if child.tag in _CELLS):
            column += _count(cell, "columns-repeated")
            last = column if len(cell) or any("value" in x for x in cell.attrib) else last
        if last:
            widths[name] = max(widths.get(name, 0), last)
            yield row + _count(cells, "rows-repeated"), widths[name]


def ods_ranges(path: Path, sheet: str) -> Iterator[Range]:
    """Yield the merged ranges of an ods file that hold a value. calamine does not give them."""
    for name, row, cells in _ods_rows(path):
        if name == sheet:
            yield from _ranges_from(cells, row)


def _ranges_from(cells: ElementTree.Element, row: int) -> Iterator[Range]:
    column = 0
    for cell in (child for child in cells if child.tag in _CELLS):
        height = _count(cell, "rows-spanned")
        width = _count(cell, "columns-spanned")
        if height * width > 1 and len(cell):
            # Equal rows are stored once, and so cannot be merged downwards.
            last = row + max(height, _count(cells, "rows-repeated")) - 1
            yield (row, column), (last, column + width - 1)
        column += _count(cell, "columns-repeated")


def _count(element: ElementTree.Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def fill_merged(rows: list[list[Any]], ranges: Iterable[Range]) -> None:
    """Give every cell of a merged range the range's value.

    Titles and notes that run across the table are left alone.

    A heading over several columns is the upper row of a header, which the row under it completes.
    """
    width = len(rows[0])
    headings = set()
    for (top, left), (bottom, right) in ranges:
        if top >= len(rows) or left >= width:
            continue
        value = rows[top][left]
        beside = sum(cell != "" for cell in rows[top]) > 1
        if right > left and isinstance(parse(value, "."), str):
            if not beside:
                continue
            headings.add(top)
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [value] * len(row[left : right + 1])
    first_data = next(
        (i for i, row in enumerate(rows) if any(isinstance(x, float) for x in row)), 0
    )
    for top in sorted(row for row in headings if row + 1 < first_data):
        upper = rows[top]
        lower = rows[top + 1]
        names = [below or above for above, below in zip(upper, lower, strict=True)]
        rows[top + 1] = [
            f"{above} {name}" if name and names.count(name) > 1 and above != name else name
            for above, name in zip(upper, names, strict=True)
        ]
        rows[top] = [""] * width
