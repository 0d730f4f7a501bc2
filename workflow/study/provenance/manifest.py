"""What a study was run with."""

import hashlib
import subprocess
from typing import Any

from ..machine import machine, versions
from .content import sha256
from .fingerprint import CHECKOUT


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(CHECKOUT), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def revision() -> dict[str, Any]:
    """Return the checkout's commit, and whether its files are as committed, where git knows."""
    try:
        # A copy inside another repository must not take that one's commit for its own.
        if not _git("rev-parse", "--show-prefix"):
            return {"commit": _git("rev-parse", "HEAD"), "is_clean": not _git("status", "--short")}
    except (OSError, subprocess.CalledProcessError):
        pass
    return {"commit": None, "is_clean": None}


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
        "revision": revision(),
        "versions": versions(),
        "data_sha256": {name: sha256(path) for name, path in files.items()},
        "hardware": {**machine(), "threads_per_job": 1},
    }
