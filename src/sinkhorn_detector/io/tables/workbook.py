"""xlsx workbooks."""

from contextlib import ExitStack
from itertools import islice
from pathlib import Path

from .cells import TableError, key, listed
from .records import HEAD_RECORDS, from_records
from .source import Options, Source


def workbook_source(path: Path, options: Options, stack: ExitStack) -> Source:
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
    return from_records(enumerate(rows, 1), options, 0, ragged=True)
