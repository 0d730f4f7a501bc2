"""Finding the header among the rows of a text file or a sheet."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any

from .cells import TableError, key, parse, shown, tidy
from .source import Options, RawBlock, Source, block_rows, check_width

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
    """R writes each row's name first, and no name above that column."""
    longer = all(len(row) == len(header) + 1 for _, row in body)
    distinct = len({row[0] for _, row in body}) == len(body)
    return longer and distinct and any(_is_filled(row[-1]) for _, row in body)


def from_records(records: Iterator[Record], options: Options, most: int, ragged: bool) -> Source:
    records = (record for record in records if any(map(_is_filled, record[1])))
    head = list(islice(records, 1))
    if not head:
        raise TableError("it is empty; it needs a header and rows of data")
    check_width(_width(head[0][1]))
    head += islice(records, HEAD_RECORDS)
    position = _header_position(head, options)
    line, first = head[position]
    body = head[position + options.header :]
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
