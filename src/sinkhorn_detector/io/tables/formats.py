"""Telling the formats apart."""

import codecs
import re
import zipfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ...cell_values import TableError
from ...reading import Options
from .columnar import arrays_source, npz_source, parquet_source
from .records import transposed_source
from .scientific import (
    ARFF,
    STATA,
    SVMLIGHT,
    arff_source,
    matlab_source,
    stata_source,
    svmlight_source,
)
from .source import TableSource
from .text import text_source
from .workbook import workbook_source

# An ARFF file may start with pages of comments.
OPENING_BYTES = 2**16
ZIP = b"PK\x03\x04"


def open_source(path: Path, options: Options, stack: ExitStack) -> TableSource:
    """Choose the format by the file's first bytes: names often lie."""
    with path.open("rb") as stream:
        start = stream.read(OPENING_BYTES)
    if (typed := _typed_source(path, start, options, stack)) is not None:
        return transposed_source(typed, options) if options.transpose else typed
    if start.startswith((ZIP, b"\xd0\xcf\x11\xe0")):
        return workbook_source(path, options)
    if start.startswith((b"%PDF", b"$FL2", b"\x89HDF")):
        raise TableError("this format is not read; save it as CSV, xlsx or Parquet")
    return text_source(path, options, stack)


def _typed_source(
    path: Path, start: bytes, options: Options, stack: ExitStack
) -> TableSource | None:
    """Open a file whose format names and types its columns, or return None for any other."""
    if start.startswith(b"PAR1"):
        return parquet_source(path, stack)
    if start.startswith(b"\x93NUMPY"):
        return arrays_source({"x": np.load(path, mmap_mode="r", allow_pickle=False)})
    if start.startswith(ZIP):
        archive = stack.enter_context(zipfile.ZipFile(path))
        is_npz = all(name.endswith(".npy") for name in archive.namelist())
        return npz_source(path, archive) if is_npz else None
    if re.match(rb"MATLAB \d\.\d MAT-file", start):
        return matlab_source(path, options)
    if STATA.match(start):
        return stata_source(path, options)
    if ARFF.match(start.removeprefix(codecs.BOM_UTF8)):
        return arff_source(path)
    return svmlight_source(path, options) if SVMLIGHT.match(start) else None
