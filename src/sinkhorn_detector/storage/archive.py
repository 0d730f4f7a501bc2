"""One file of a saved detector: a zip of one JSON header and npy arrays."""

import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, timedelta
from importlib.metadata import version
from lzma import LZMAError
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from ..fitted import Fitted
from .contents import Arrays, Header, restored
from .migrations import VERSION, upgraded

FORMAT = "sinkhorn-detector"
HEADER = "detector.json"
MAX_BYTES = 8 * 2**30


def write(path: Path, header: Header, arrays: Arrays) -> None:
    header = {"format": FORMAT, "version": VERSION, "release": version(FORMAT)} | header
    text = json.dumps(header, indent=1, default=_plain)
    with zipfile.ZipFile(path, "w") as archive:
        # A ZipInfo has a fixed date, so equal detectors give equal files.
        archive.writestr(zipfile.ZipInfo(HEADER), text)
        for name, values in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                np.save(member, values, allow_pickle=False)


def _plain(value: Any) -> Any:
    if isinstance(value, np.random.RandomState):
        return None
    if isinstance(value, set | frozenset):
        return sorted(value, key=str)
    if isinstance(value, date | timedelta | np.datetime64 | np.timedelta64):
        return str(value)
    return os.fspath(value) if isinstance(value, os.PathLike) else np.asarray(value).tolist()


class _Refused(ValueError):
    """A file that is whole, but that this release will not read."""


def read_header(path: str | os.PathLike) -> Header:
    with _opened(path) as (_, header):
        return header


def read(path: str | os.PathLike) -> Fitted:
    with _opened(path) as (archive, header):
        arrays = {}
        for member in set(archive.namelist()) - {HEADER}:
            with archive.open(member) as stream:
                arrays[member.removesuffix(".npy")] = np.lib.format.read_array(stream)
        return restored(*upgraded(header, arrays))


@contextmanager
def _opened(path: str | os.PathLike) -> Iterator[tuple[zipfile.ZipFile, Header]]:
    """Whatever goes wrong with the file's contents, within the block too, is called damage."""
    name = os.fspath(path)
    foreign = f"{name}: not a saved detector; make one with `sinkhorn-detector fit` or save()"
    with open(path, "rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            raise ValueError(foreign)
        try:
            with zipfile.ZipFile(stream) as archive:
                yield archive, _header(archive, name, foreign)
        except _Refused as error:
            raise ValueError(str(error)) from None
        except (
            zipfile.BadZipFile,
            zlib.error,
            OSError,
            EOFError,
            LookupError,
            TypeError,
            ValueError,
            AttributeError,
            RuntimeError,
            ArithmeticError,
            SyntaxError,
            TokenError,
            LZMAError,
        ) as error:
            raise ValueError(
                f"{name}: the saved detector is cut off or damaged; copy or fit it again"
            ) from error


def _header(archive: zipfile.ZipFile, name: str, foreign: str) -> Header:
    if HEADER not in archive.namelist():
        raise _Refused(foreign)
    if sum(member.file_size for member in archive.infolist()) > MAX_BYTES:
        raise _Refused(f"{name}: it unpacks to over the limit of {MAX_BYTES // 2**30} GiB")
    header = json.loads(archive.read(HEADER))
    if header.get("format") != FORMAT:
        raise _Refused(foreign)
    if header["version"] > VERSION:
        raise _Refused(
            f"{name}: it has format version {header['version']}, newer than the {VERSION} that "
            "this release reads; upgrade sinkhorn-detector"
        )
    return header
