"""A saved detector is two files: one to hand on, and a private one that has its rows too."""

import hashlib
import os
from pathlib import Path

from ..fitted import Fitted
from ..fitting.model import PRIVATE_ENDING
from ..io.atomic import has_contents, not_ours, replacing_together
from . import archive
from .contents import Arrays, Header, stored
from .overwriting import require_no_rows_lost
from .without_rows import without_rows

OWNER_ONLY = 0o600


def private_path(path: str | os.PathLike) -> Path:
    # Beside the file itself, if the path is a link to it.
    return Path(
        f"{os.path.realpath(path) if os.path.islink(path) else os.fspath(path)}{PRIVATE_ENDING}"
    )


def require_replaceable(path: str | os.PathLike, fitted: Fitted | None = None) -> None:
    """Refuse to save over anything but a detector, or over one whose rows ``fitted`` lacks."""
    for target in filter(has_contents, (path, private_path(path))):
        try:
            header = archive.read_header(target)
        except ValueError:
            raise not_ours(target, "a saved detector") from None
        if fitted is not None and header.get("holds_rows", True):
            require_no_rows_lost(target, archive.read(target), fitted)


def save(fitted: Fitted, path: str | os.PathLike) -> None:
    require_replaceable(path, fitted)
    fitted.warn_if_a_class_is_lost()
    fitted.complete()
    header: Header = {"needs_private_file": True}
    arrays: Arrays = {}
    if not fitted.model.has_rows_as_landmarks:
        header, arrays = stored(without_rows(fitted))
    paths = [path, private_path(path)] if _has_any_rows(fitted) else [path]
    with replacing_together(paths) as (public, *private):
        archive.write(public, header | {"holds_rows": False}, arrays)
        for scratch in private:
            scratch.touch(OWNER_ONLY)
            scratch.chmod(OWNER_ONLY)
            header, arrays = stored(fitted)
            archive.write(scratch, header | {"holds_rows": True, "pair": _checksum(public)}, arrays)


def load(path: str | os.PathLike) -> Fitted:
    header = archive.read_header(path)
    private = private_path(path)
    # Another user of the same folder cannot read it, and gets what was handed on.
    if not header.get("holds_rows", True) and os.access(private, os.R_OK):
        if archive.read_header(private).get("pair") == _checksum(path):
            return archive.read(private)
        # If the fault is that the detector itself is damaged, this says so.
        if not header.get("needs_private_file"):
            archive.read(path)
        raise ValueError(
            f"{private}: it is the private file of another fit than {os.fspath(path)}; move it "
            "away, or put the right one there"
        )
    if header.get("needs_private_file"):
        raise ValueError(
            f"{os.fspath(path)}: it was fitted by an earlier release, and scores by its training "
            f"rows; put {private} beside it, or fit it again for handing on"
        )
    return archive.read(path)


def what_was_saved(fitted: Fitted, path: str | os.PathLike) -> str:
    """Return what whoever saves a detector is told."""
    private = private_path(path)
    if fitted.model.has_rows_as_landmarks:
        return f"it works only beside its rows, in {private}; to hand it on, fit it again"
    if not _has_any_rows(fitted):
        return "it holds no rows"
    return f"it can be handed on, as its rows and ids are in {private}"


def _has_any_rows(fitted: Fitted) -> bool:
    return fitted.model.sample.has_rows or fitted.model.reference_sample.has_rows


def _checksum(path: str | os.PathLike) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
