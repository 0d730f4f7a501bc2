"""Finding the header among the rows of a text file or a sheet."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, dropwhile, islice, zip_longest
from operator import itemgetter
from typing import Any

from ...cell_values import SUMMARY, TableError, parse
from ...findings import note
from ...limits import MAX_CELLS, MAX_COLUMNS
from ...reading import Options, RawBlock
from ...text import key, shown, tidy
from .source import TableSource, block_rows, check_width

Record = tuple[int, Sequence[Any]]
HEAD_RECORDS = 60


def _is_filled(cell: object) -> bool:
    return cell is not None and bool(tidy(cell))


def _width(row: Sequence[Any]) -> int:
    return next((i + 1 for i in reversed(range(len(row))) if _is_filled(row[i])), 0)


def _header_position(head: list[Record], options: Options) -> int:
    """Skip titles: the header is the first row with the expected names, or the first full one."""
    filled = [sum(map(_is_filled, row)) for _, row in head]
    usual = sorted(filled)[len(filled) // 2]
    wide = [i for i, count in enumerate(filled) if count >= min(max(usual - 1, 2), usual)]
    if not options.header:
        return wide[0]
    wanted = {key(name) for name in options.expected}
    # A row with numbers that holds an expected name is data, unless nothing else could be first.
    wordy = [all(isinstance(parse(cell, "."), str) for cell in row) for _, row in head]
    matches = [
        len(wanted & {key(cell) for cell in row}) * (wordy[i] or i == wide[0])
        for i, (_, row) in enumerate(head)
    ]
    if any(matches):
        return max(range(len(head)), key=lambda i: (matches[i], i in wide, -i))
    first = wide[0]
    is_title = first + 1 < len(head) and filled[first] < filled[first + 1] and wordy[first + 1]
    return first + is_title


def _has_row_names(header: Sequence[Any], body: list[Record]) -> bool:
    """Return whether each row starts with a name that has no header above it, as R writes."""
    longer = all(len(row) == len(header) + 1 for _, row in body)
    distinct = len({row[0] for _, row in body}) == len(body)
    return longer and distinct and any(_is_filled(row[-1]) for _, row in body)


def _holds_a_label_as_its_name(names: list[str], body: list[Record], options: Options) -> bool:
    """Return whether the label's supposed name is a value of its column, in a row of numbers."""
    keys = list(map(key, names))
    if len(options.expected) != 1 or (label := key(options.expected[0])) not in keys:
        return False
    numbers = sum(isinstance(parse(name, "."), float) for name in names)
    repeats = sum(key(row[keys.index(label)]) == label for _, row in body if len(row) == len(keys))
    return 2 * numbers >= len(names) and repeats > 1


def _without_trailing_blanks(records: Iterator[Record]) -> Iterator[Record]:
    """Drop blank rows at the end. Others keep their place, so that decisions line up with rows."""
    blanks: list[int] = []
    for number, row in records:
        if any(map(_is_filled, row)):
            yield from ((blank, ()) for blank in blanks)
            blanks.clear()
            yield number, row
        else:
            blanks.append(number)


def _transposed(records: Iterable[Record]) -> Iterator[Record]:
    rows = []
    cells = 0
    for _, row in records:
        if row:
            rows.append(row)
            cells += len(row)
            check_width(len(rows))
            if cells > MAX_CELLS:
                raise TableError(f"it is over the limit of {MAX_CELLS:,} cells; use fewer samples")
    # A title has one cell, and R writes no name above its row names.
    rows = [row for row in rows if _width(row) > 1] or rows
    if len(rows) > 1 and len(rows[0]) + 1 == len(rows[1]):
        rows[0] = ["", *rows[0]]
    return enumerate(zip_longest(*rows, fillvalue=""), 1)


def transposed_source(source: TableSource, options: Options) -> TableSource:
    rows = (row for _, columns in source.blocks for row in zip(*map(list, columns), strict=True))
    return from_records(enumerate(chain([source.names], rows)), options, 0, ragged=True)


def _is_remark(row: Sequence[Any], has_numbers: bool) -> bool:
    """Return whether a row of another length is clearly no sample, as a footnote or a total is."""
    wordy = all(isinstance(parse(cell, "."), str) for cell in row)
    return (wordy and (has_numbers or _width(row) == 1)) or bool(SUMMARY.fullmatch(tidy(row[0])))


def from_records(
    records: Iterator[Record], options: Options, most: int, ragged: bool
) -> TableSource:
    records = _without_trailing_blanks(records)
    if options.transpose:
        records = _transposed(records)
        most = 0
    seen: list[Record] = []
    head: list[Record] = []
    for record in records:
        seen.append(record)
        head += [record] if record[1] else []
        if len(head) > HEAD_RECORDS or (head and _width(head[0][1]) > MAX_COLUMNS):
            break
    if not head:
        raise TableError("it is empty; it needs a header and rows of data")
    check_width(_width(head[0][1]))
    position = _header_position(head, options)
    line, first = head[position]
    body = head[position + options.header :]
    has_numbers = any(isinstance(parse(cell, "."), float) for _, row in body[:5] for cell in row)
    body = (
        [x for x in body if len(x[1]) == len(first) or not _is_remark(x[1], has_numbers)]
        if has_numbers
        else body
    )
    if options.header and not ragged and _has_row_names(first, body):
        first = ["", *first]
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

    if options.header and _holds_a_label_as_its_name(names, body, options):
        raise TableError(f"row {line} looks like data, not names; add a header or pass --no-header")

    stray_rows: list[int] = []

    def fitted(record: Record) -> Sequence[Any]:
        number, row = record
        if len(row) == width:
            return row
        if not row or (len(row) != width and _is_remark(row, has_numbers) and not ragged):
            is_total = row and SUMMARY.fullmatch(tidy(row[0]))
            return [tidy(row[0]) if is_total else " ".join(map(tidy, row)), *[""] * (width - 1)]
        if len(row) == len(first) and _width(row) > width:
            # Its further cells are under no name, and the first rows had none there.
            stray_rows.append(number)
        elif _width(row) > width or (len(row) < width and not ragged):
            raise TableError(
                f"row {number} has {max(_width(row), min(len(row), width))} cells but the header "
                f"has {width} (it starts {shown(row[0])}); mend or remove the row"
            )
        return [*row[:width], *[None] * (width - len(row))]

    def blocks() -> Iterator[RawBlock]:
        remaining: Iterator[Record]
        under = seen[seen.index(head[position]) + options.header :]
        if len(under) > 3 and not any(row for _, row in under[::2]):
            # Every second line is empty, as when line ends were translated twice.
            remaining = filter(itemgetter(1), chain(under, records))
        else:
            remaining = dropwhile(lambda record: not record[1], chain(under, records))
        while block := list(islice(remaining, block_rows(width))):
            yield [number for number, _ in block], list(zip(*map(fitted, block), strict=True))
        if stray_rows:
            note(
                f"left out the cells of {len(stray_rows):,} row(s) that are in a column without a "
                f"name, first in row {stray_rows[0]}"
            )

    starts = [row[0] for _, row in head]
    return TableSource(names, blocks(), max(most - line - 1, 0), first_column=starts)
