"""Telling the formats apart."""

import codecs
import zipfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from .cells import TableError
from .columnar import arrays_source, npz_source, parquet_source
from .scientific import ARFF, SVMLIGHT, arff_source, matlab_source, svmlight_source
from .source import Options, Source
from .text import text_source
from .workbook import workbook_source

# An ARFF file may start with pages of comments.
OPENING_BYTES = 2**16


def open_source(path: Path, options: Options, stack: ExitStack) -> Source:
    """Choose the format by the file's first bytes: names often lie."""
    with path.open("rb") as stream:
        start = stream.read(OPENING_BYTES)
    if start.startswith(b"PAR1"):
        return parquet_source(path, stack)
    if start.startswith(b"\x93NUMPY"):
        return arrays_source({"x": np.load(path, mmap_mode="r", allow_pickle=False)})
    if start.startswith(b"PK\x03\x04"):
        archive = stack.enter_context(zipfile.ZipFile(path))
        if "xl/workbook.xml" in archive.namelist():
            return workbook_source(path, options, stack)
        if all(name.endswith(".npy") for name in archive.namelist()):
            return npz_source(path, archive)
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF")):
        raise TableError("this format is not read; save it as CSV, TSV, xlsx, Parquet or npy/npz")
    if start.startswith(b"MATLAB "):
        return matlab_source(path)
    if ARFF.match(start.removeprefix(codecs.BOM_UTF8)):
        return arff_source(path)
    if SVMLIGHT.match(start):
        return svmlight_source(path)
    return text_source(path, options, stack)
