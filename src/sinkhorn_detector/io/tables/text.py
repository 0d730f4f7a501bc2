"""Delimited text, in whatever encoding and with whatever delimiter it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

from charset_normalizer import from_bytes

from ...cell_values import TableError, parse
from ...findings import note
from ...reading import Options
from .records import HEAD_RECORDS, Record, from_records
from .source import TableSource
from .unpacking import SPARE_LINES, check_line

# In order of preference: a comma is often a decimal mark.
DELIMITERS = "\t;|,"
ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
BLOCK_BYTES = 2**20


def open_text(path: Path) -> TextIO:
    # The threshold is the share of odd characters that a text may have, and a table has many.
    match = from_bytes(_telling_block(path), cp_isolation=ENCODINGS, threshold=1).best()
    if match is None:
        raise TableError("it is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV UTF-8")
    encoding = match.encoding
    if encoding == "utf_8" or (encoding == "cp1252" and _is_utf8(path)):
        encoding = "utf_8_sig"
    if encoding == "cp1252":
        note(f"{path.name} is not UTF-8, so it is read as Windows-1252")
    return path.open(encoding=encoding, newline="")


def _telling_block(path: Path) -> bytes:
    """Return the first block that is more than plain ASCII. The file may not fit in memory."""
    with path.open("rb") as stream:
        while block := stream.read(BLOCK_BYTES):
            # A block must not end within a character.
            while block[-1] > 127 and (rest := stream.read(4)):
                block += rest
            if not block.isascii() or b"\0" in block:
                return block
    return b""


def _is_utf8(path: Path) -> bool:
    """The library takes some UTF-8 for Windows-1252, and all that has a stray byte.

    That would garble every accent, so the first is read as UTF-8, and the second is refused.
    """
    stray = valid = first = 0
    with path.open(encoding="utf-8", errors="replace") as text:
        for number, line in enumerate(text, 1):
            if not line.isascii():
                stray += line.count("\ufffd")
                valid += len(re.findall("[^\x00-\x7f\ufffd]", line))
                first = first or (number if stray else 0)
    if 0 < stray <= valid:
        raise TableError(f"row {first} is not UTF-8 like the rest; retype it, or save as CSV UTF-8")
    return not stray


def _count_lines(stream: TextIO) -> int:
    """Count the lines for the limits, and go back to the first."""
    lines = 1
    unbroken = 0
    while part := stream.read(BLOCK_BYTES):
        breaks = max(part.count("\n"), part.count("\r"))
        lines += breaks
        unbroken = 0 if breaks else unbroken + len(part)
        check_line(unbroken)
    stream.seek(0)
    return lines


def _split(lines: Iterable[str], delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _delimiter(lines: list[str]) -> str:
    """Return the delimiter that gives the most lines the same number of cells, above one.

    ``csv.Sniffer`` is misled by decimal commas, and by a title above the header.
    """

    def agreement(delimiter: str) -> int:
        try:
            rows = list(_split(lines, delimiter))
        except csv.Error:
            # A long line that this delimiter leaves as one cell.
            return 0
        widths = Counter(len(row) for row in rows if any(map(str.strip, row)))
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


def _is_comment(line: str) -> bool:
    """Return whether a line is a comment, and not a spreadsheet's #N/A or an id such as #12."""
    return re.match(r'"?\s*#(?!N/A|DIV/0|VALUE|REF|NUM|NAME|\d+"?[\t;|,])', line) is not None


def _opening(stream: Iterator[str]) -> tuple[list[str], str, bool]:
    """Return the first lines, the delimiter, and whether # starts a comment."""
    head: list[str] = []
    rows: list[str] = []
    for line in stream:
        head.append(line)
        rows += [line] if line.strip() and not _is_comment(line) else []
        if len(rows) >= HEAD_RECORDS or len(head) > SPARE_LINES:
            break
    declared = head[0].strip('\r\n"').removeprefix("sep=") if head else ""
    if len(declared) == 1 and "sep=" in head[0]:
        return ["\n", *head[1:]], declared, True
    if len(rows) <= 1 < len(head) and rows == head[: len(rows)]:
        # Every row starts with #, as colours do.
        return head, _delimiter(head), False
    delimiter = _delimiter(rows)
    start = head.index(rows[0]) if rows else 0
    if start and _is_comment(head[start - 1]):
        # numpy and others write the header as the last comment; "#" may also be a column's name.
        bare = re.sub(r"#+ *", "", head[start - 1], count=1)
        names, first = (next(_split([x.rstrip()], delimiter)) for x in (bare, rows[0]))
        if len(names) == len(first) and any(isinstance(parse(x, "."), float) for x in first):
            head[start - 1] = bare
    return head, delimiter, True


def text_source(path: Path, options: Options, stack: ExitStack) -> TableSource:
    stream = stack.enter_context(open_text(path))
    lines = _count_lines(stream)
    head, delimiter, has_comments = _opening(stream)

    def records() -> Iterator[Record]:
        start = 0
        inside = False
        is_continued = False

        def uncommented() -> Iterator[str]:
            nonlocal start, inside, is_continued
            for number, line in enumerate(chain(head, stream), 1):
                # Inside a quoted cell, a line may start with anything.
                if inside or not (has_comments and "#" in line[:4] and _is_comment(line)):
                    start = start if inside else number
                    is_continued = inside
                    inside = True
                    yield line

        try:
            for row in _split(uncommented(), delimiter):
                inside = False
                yield start, row
        except csv.Error:
            # The reader gives up on a cell that is too long, as one with an open quote soon is.
            problem = f"a cell of over {csv.field_size_limit():,} characters; shorten it"
            if is_continued:
                problem = "a quotation mark that is never closed; mend it"
            raise TableError(f"row {start} has {problem}") from None

    source = from_records(records(), options, lines, ragged=False)
    source.usual_mark = "," if delimiter == ";" else None
    return source
