"""Short hashes of settings and of data files, from which the keys of jobs are made."""

import hashlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

KEY_LENGTH = 10
KEY_PATTERN = f"[0-9a-f]{{{KEY_LENGTH}}}"
# What a data set's files hold is named by one of these, followed by a key.
DATA = "data-"
AWAITED = "awaited-"


def key_of(value: Any) -> str:
    """Return a hash of anything that JSON can hold. The order of a dictionary does not count."""
    text = json.dumps(value, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:KEY_LENGTH]


def sha256(path: str | Path) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def data_name(checksums: dict[str, str], own_files: Iterable[list[str]]) -> str:
    """Return a name for the content of these downloads, and of these names and paths of files."""
    return DATA + key_of([checksums, [(name, sha256(path)) for name, path in own_files]])


def refuse_changed_data(files: dict[str, Any]) -> None:
    """Fail if a file is no longer as planned, since its results would be kept under a wrong key."""
    planned = files["content"]
    if not planned.startswith(AWAITED) and data_name(files["checksums"], files["own"]) != planned:
        raise SystemExit("A data file has changed since this run began. Run again.")
