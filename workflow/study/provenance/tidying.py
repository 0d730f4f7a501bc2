"""Removing what a study no longer has. Files that no job made are left alone."""

import json
import re
import shutil
from collections.abc import Collection
from pathlib import Path

from .content import KEY_PATTERN


def remove_unwanted_outputs(study: Path, listing: Path, wanted: list[str]) -> None:
    """Remove the tables and figures that only the last run had, and list those of this one.

    The paths start from the study's folder.
    """
    earlier = json.loads(listing.read_text()) if listing.exists() else []
    for name in set(earlier) - set(wanted):
        (study / name).unlink(missing_ok=True)
    listing.write_text(json.dumps(wanted, indent=1))


def remove_unused_work(top: Path, keys: Collection[str]) -> None:
    """Remove each folder or file that is named by a key, unless it is one of these."""
    for path in sorted(top.rglob("*"), reverse=True):
        named = re.fullmatch(rf".+\.({KEY_PATTERN})(\.log|\.tsv)?", path.name)
        if not named or named[1] in keys:
            continue
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()
