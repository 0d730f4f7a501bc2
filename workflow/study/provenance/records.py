"""What made the files that have plain names, and removing those that a study no longer has.

A table's path says nothing of its settings. So the job that writes it also writes a record, which
holds the job's key and its outputs.
"""

import json
import os
import re
import shutil
from collections.abc import Collection, Iterable
from pathlib import Path

from .content import DATA_PATTERN, KEY_PATTERN

# Releases up to 0.4.0 kept a data set's blocks where the folders of its data now are.
OLD_BLOCK = r"n\d[\d-]*_t\d.*"


def write_record(path: str, key: str, outputs: Iterable[str]) -> None:
    """Write a record. Its paths start from its own folder, so they hold when a study is moved."""
    paths = [os.path.relpath(output, Path(path).parent) for output in outputs]
    Path(path).write_text(json.dumps({"key": key, "outputs": paths}, indent=1))


def _read_record(path: Path) -> dict:
    try:
        return json.loads(path.read_text())
    except (OSError, ValueError):
        return {"key": None, "outputs": []}


def recorded_key(path: Path) -> str | None:
    return _read_record(path)["key"]


def remove_unwanted_outputs(records: Path, wanted: Collection[str]) -> None:
    """Remove each recorded output that is not wanted. Files that no job made are left alone."""
    kept = set(map(os.path.abspath, wanted))
    study = Path(os.path.abspath(records.parent))
    for record in sorted(records.glob("*.json")):
        for output in _read_record(record)["outputs"]:
            path = os.path.abspath(records / output)
            if path not in kept and Path(path).is_relative_to(study):
                Path(path).unlink(missing_ok=True)


def remove_unused_work(folder: Path, data: Collection[str], keys: Collection[str]) -> None:
    """Remove the intermediate files whose data or key the study does not use.

    ``data`` has the folders to keep, each as "data set/its data's name".
    """
    for inner in sorted(folder.glob("*/*/")):
        if not re.fullmatch(f"{DATA_PATTERN}|{OLD_BLOCK}", inner.name):
            continue
        if f"{inner.parent.name}/{inner.name}" not in data:
            shutil.rmtree(inner)
            continue
        for path in sorted(inner.rglob("*"), reverse=True):
            named = re.search(rf"\.({KEY_PATTERN})(\.[a-z]+)?$", path.name)
            if not named or named[1] in keys:
                continue
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
