"""What a study was run with."""

import os
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from .data.download import sha256

PACKAGES = (
    "sinkhorn-detector snakemake numpy scipy scikit-learn pandas torch cvxpy clarabel highspy "
    "pyscipopt mosek seaborn matplotlib papermill transformers mapie nproc skada pycombat"
)


def machine() -> dict[str, Any]:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return {
        "processor": models[0] if models else platform.processor(),
        "cores": os.cpu_count(),
        "memory_gb": round(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30),
        "system": f"{platform.system()} {platform.machine()}",
    }


def manifest(settings: dict[str, Any], files: list[str]) -> dict[str, Any]:
    versions = {"python": platform.python_version()}
    for package in PACKAGES.split():
        try:
            versions[package] = metadata.version(package)
        except metadata.PackageNotFoundError:
            continue
    return {
        "config": settings["config"],
        "versions": versions,
        "data_sha256": {path: sha256(Path(path)) for path in files},
        "hardware": {**machine(), "threads_per_job": 1},
    }
