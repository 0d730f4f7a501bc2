"""What a study was run with."""

import hashlib
from typing import Any

from ..machine import machine, versions
from .content import sha256


def _with_own_data(signatures: dict[str, Any], own_files: dict[str, list[str]]) -> dict[str, Any]:
    """Add the content of local files. That of a download follows from the config already."""
    result = {}
    for dataset, methods in signatures.items():
        content = "".join(map(sha256, own_files[dataset]))
        ending = f"-{hashlib.sha256(content.encode()).hexdigest()[:12]}" if content else ""
        result[dataset] = {method: signature + ending for method, signature in methods.items()}
    return result


def manifest(
    config: dict[str, Any],
    signatures: dict[str, Any],
    own_files: dict[str, list[str]],
    files: dict[str, str],
) -> dict[str, Any]:
    """Return the manifest. ``files`` has the local path of each raw file, under its name."""
    return {
        "config": config,
        "signatures": _with_own_data(signatures, own_files),
        "versions": versions(),
        "data_sha256": {name: sha256(path) for name, path in files.items()},
        "hardware": {**machine(), "threads_per_job": 1},
    }
