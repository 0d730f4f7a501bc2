"""The record that each job keeps of what made its result, and of what that cost."""

import os
import subprocess
from typing import Any

from ..committed import CHECKOUT
from ..machine import machine, versions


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


def setup() -> dict[str, Any]:
    """Return the commit, the versions and the hardware of this process."""
    return {"revision": revision(), "versions": versions(), "hardware": machine()}


def record() -> dict[str, Any]:
    # Snakemake's own benchmark samples the processor time, and misses much of it.
    return {"setup": setup(), "processor_seconds": round(sum(os.times()[:4]), 2)}
