"""What a study was run with."""

import hashlib
from pathlib import Path
from typing import Any

from ..job import Job
from ..machine import machine, versions
from ..store import write_json


def run(job: Job) -> None:
    write_json(job.outputs["manifest"], manifest(job.settings, list(job.inputs["raw"])), indent=1)


def _sha256(path: str) -> str:
    with Path(path).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _with_own_data(signatures: dict[str, Any], own_files: dict[str, list[str]]) -> dict[str, Any]:
    """Add the content of local files. That of a download follows from the config already."""
    result = {}
    for dataset, methods in signatures.items():
        content = "".join(map(_sha256, own_files[dataset]))
        ending = f"-{hashlib.sha256(content.encode()).hexdigest()[:12]}" if content else ""
        result[dataset] = {method: signature + ending for method, signature in methods.items()}
    return result


def manifest(settings: dict[str, Any], files: list[str]) -> dict[str, Any]:
    return {
        "config": settings["config"],
        "signatures": _with_own_data(settings["signatures"], settings["own_files"]),
        "versions": versions(),
        "data_sha256": {path: _sha256(path) for path in files},
        "hardware": {**machine(), "threads_per_job": 1},
    }
