"""The saved-detector format: a zip of one JSON header and npy arrays."""

import json
import os
import zipfile
import zlib
from datetime import date, timedelta
from lzma import LZMAError
from tokenize import TokenError
from typing import Any

import numpy as np

from ..fitted import Fitted
from ..io.atomic import has_contents, not_ours, replacing
from .contents import Arrays, Header, restored, stored
from .migrations import VERSION, upgraded
from .overwriting import require_no_rows_lost

FORMAT = "sinkhorn-detector"
HEADER = "detector.json"
MAX_BYTES = 8 * 2**30


def earlier_detector(path: str | os.PathLike) -> Fitted | None:
    """Return the detector that saving here would replace. Any other file is refused."""
    if not has_contents(path):
        return None
    try:
        return load(path)
    except ValueError:
        raise not_ours(path, "a saved detector") from None


def save(fitted: Fitted, path: str | os.PathLike) -> None:
    if earlier := earlier_detector(path):
        require_no_rows_lost(path, earlier, fitted)
    fitted.warn_if_a_class_is_lost()
    header, arrays = stored(fitted)
    header = {"format": FORMAT, "version": VERSION} | header
    text = json.dumps(header, indent=1, default=_plain)
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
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


def load(path: str | os.PathLike) -> Fitted:
    name = os.fspath(path)
    foreign = f"{name}: not a saved detector; make one with `sinkhorn-detector fit` or save()"
    with open(path, "rb") as stream:
        if stream.read(4) != b"PK\x03\x04":
            raise ValueError(foreign)
        try:
            with zipfile.ZipFile(stream) as archive:
                header, arrays = _read(archive, name, foreign)
            header, arrays = upgraded(header, arrays)
            return restored(header, arrays)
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


def _read(archive: zipfile.ZipFile, name: str, foreign: str) -> tuple[Header, Arrays]:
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
    arrays = {}
    for member in set(archive.namelist()) - {HEADER}:
        with archive.open(member) as stream:
            arrays[member.removesuffix(".npy")] = np.lib.format.read_array(stream)
    return header, arrays
