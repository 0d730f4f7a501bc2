"""Pipes and compressed files, as a plain file that can be read twice."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO

from xopen import xopen

from ...cell_values import TableError
from ...limits import MAX_CELLS, MAX_LINE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES

# These are not lines of text, and are measured once they are open.
BINARY = (b"PK\x03\x04", b"PAR1", b"\x93NUMPY", b"\xd0\xcf\x11\xe0", b"MATLAB", b"<stata_dta>")
# Lines that need not be rows: titles and comments.
SPARE_LINES = 10_000


def plain_file(origin: str, whole: bool, stack: ExitStack) -> Path:
    """Return the path of the table as an uncompressed file.

    ``whole`` applies the limits on a table that is fitted on, while it is being unpacked.
    """
    path = Path(origin)
    stream = sys.stdin.buffer if origin == "-" else _without_its_name(path, stack)
    unpacked = xopen(stream, "rb", threads=0)
    if unpacked is stream and origin != "-" and path.is_file():
        return path
    return _copy(unpacked, "standard input" if origin == "-" else path.stem, whole, stack)


def _without_its_name(path: Path, stack: ExitStack) -> IO[bytes]:
    """xopen would trust an ending, and a browser may unpack a file and leave it called .gz."""
    file = stack.enter_context(path.open("rb"))
    return stack.enter_context(open(file.fileno(), "rb", closefd=False))


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    try:
        while chunk := stream.read(2**20):
            yield chunk
    except Exception as error:
        # Each kind of compression has errors of its own.
        raise ValueError(str(error)) from error


def _copy(stream: IO[bytes], name: str, whole: bool, stack: ExitStack) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), name or "input")
    size = lines = separators = unbroken = 0
    with path.open("wb") as copy:
        for chunk in _chunks(stream):
            if not size:
                is_text = not chunk.startswith(BINARY)
            size += copy.write(chunk)
            if size > MAX_UNPACKED_BYTES:
                raise TableError(
                    f"it is over the limit of {MAX_UNPACKED_BYTES >> 30} GiB; split it"
                )
            if is_text:
                breaks = max(chunk.count(b"\n"), chunk.count(b"\r"))
                lines = lines + breaks
                unbroken = 0 if breaks else unbroken + len(chunk)
                separators += max(map(chunk.count, (b";", b"\t"))) or chunk.count(b",")
                check_line(unbroken)
            if whole and (lines > MAX_ROWS + SPARE_LINES or separators > MAX_CELLS):
                raise TableError(
                    f"it is over the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells; fit on a "
                    "sample of the rows"
                )
    return path


def check_line(length: int) -> None:
    if length > MAX_LINE_BYTES:
        raise TableError(f"a line is over the limit of {MAX_LINE_BYTES >> 20} MiB; is it a table?")
