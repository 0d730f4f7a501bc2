"""Short hashes of settings and of data files, which stand in the paths of results."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

KEY_LENGTH = 10
KEY_PATTERN = f"[0-9a-f]{{{KEY_LENGTH}}}"
# The folder of a data set's results is named by one of these, followed by a key.
DATA = "data-"
AWAITED = "awaited-"
DATA_PATTERN = f"(?:{DATA}|{AWAITED}){KEY_PATTERN}"


def key_of(value: Any) -> str:
    """Return a hash of anything that JSON can hold. The order of a dictionary does not count."""
    text = json.dumps(value, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH]


def sha256(path: str | Path) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def data_name(checksums: dict[str, str], own_files: Iterable[tuple[str, str]]) -> str:
    """Return the folder for results of these downloads, and of these names and paths of files."""
    return DATA + key_of([checksums, [(name, sha256(path)) for name, path in own_files]])


def refuse_changed_data(
    planned: str, checksums: dict[str, str], own_files: Iterable[tuple[str, str]]
) -> None:
    """Fail if a file is no longer as it was, since its results would be kept under a wrong name."""
    if not planned.startswith(AWAITED) and data_name(checksums, own_files) != planned:
        raise SystemExit("A data file has changed since this run began. Run again.")
