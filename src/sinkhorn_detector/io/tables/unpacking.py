"""Pipes and compressed files, as a plain file that can be read twice."""

import bz2
import gzip
import lzma
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from ...cell_values import TableError
from ...limits import MAX_CELLS, MAX_LINE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES

COMPRESSIONS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
# These are not lines of text, and are measured once they are open.
BINARY = (b"PK\x03\x04", b"PAR1", b"\x93NUMPY", b"\xd0\xcf\x11\xe0", b"MATLAB", b"<stata_dta>")
# Lines that need not be rows: titles and comments.
SPARE_LINES = 10_000


def plain_file(origin: str, whole: bool, stack: ExitStack) -> Path:
    """Return the path of the table as an uncompressed file.

    ``whole`` applies the limits on a table that is fitted on, while it is being unpacked.
    """
    path = Path(origin)
    if origin == "-":
        path = _copy(sys.stdin.buffer, "standard input", whole, stack)
    elif not path.is_file():
        with path.open("rb") as pipe:
            path = _copy(pipe, path.name, whole, stack)
    with path.open("rb") as stream:
        start = stream.read(8)
    for magic, unpack in COMPRESSIONS.items():
        if start.startswith(magic):
            with unpack(path, "rb") as packed:
                return _copy(packed, path.stem, whole, stack)
    return path


def _copy(stream: IO[bytes], name: str, whole: bool, stack: ExitStack) -> Path:
    path = Path(stack.enter_context(tempfile.TemporaryDirectory()), name or "input")
    size = lines = separators = unbroken = 0
    with path.open("wb") as copy:
        for chunk in iter(lambda: stream.read(2**20), b""):
            if not size:
                is_text = not chunk.startswith((*BINARY, *COMPRESSIONS))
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
