"""Finding a file that the config names by a relative path."""

from collections.abc import Sequence
from pathlib import Path


def locate(path: str, folders: Sequence[Path]) -> str | None:
    """Return the path as it is if that exists, or else below the first folder that has it."""
    given = Path(path).expanduser()
    for candidate in (given, *(folder / given for folder in folders)):
        if candidate.exists():
            return str(candidate)
    return None
