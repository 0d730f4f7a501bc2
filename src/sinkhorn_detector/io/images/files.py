"""Finding image files in folders."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...findings import Note, report
from ...text import listed

ENDINGS = frozenset({".jpg", ".jpeg", ".jpe", ".jfif", ".png", ".bmp", ".tif", ".tiff", ".webp"})
# What file browsers leave in a folder.
LITTER = frozenset({"thumbs.db", "desktop.ini", "__macosx", "@eadir"})


def is_image_path(path: Any) -> bool:
    return os.path.isdir(path) or Path(path).suffix.lower() in ENDINGS


def image_files(paths: Sequence[Any]) -> list[Path]:
    """Return the files themselves, and the images in each folder and below it, sorted by name."""
    found = []
    others = []
    for path in map(Path, paths):
        if not path.is_dir():
            found.append(path)
            continue
        inside = _files_below(path)
        images = list(filter(is_image_path, inside))
        if not images:
            raise ValueError(f"{path}: it holds no JPEG, PNG, BMP, TIFF or WebP image")
        found += images
        others += [file.name for file in inside if not is_image_path(file)]
    if others:
        report(
            Note(
                "passed over files that are no JPEG, PNG, BMP, TIFF or WebP image",
                names=listed(others),
            )
        )
    return found


def _files_below(root: Path) -> list[Path]:
    """Return the files in a folder and below it.

    Links are followed, and no folder is read twice.
    """
    files = []
    repeated = []
    real_root = root.resolve()
    # A link to a folder above this one would bring in the other class too.
    visited = {*real_root.parents, *(parent.resolve() for parent in root.absolute().parents)}
    visited.discard(real_root)
    folders = [root]
    links: list[Path] = []
    while folders or links:
        # Links wait, so that a folder is known by its own name if it has one here.
        folder = folders.pop() if folders else links.pop(0)
        if folder.resolve() in visited:
            repeated.append(folder.relative_to(root))
            continue
        visited.add(folder.resolve())
        for entry in sorted(folder.iterdir()):
            if entry.name.startswith(".") or entry.name.lower() in LITTER:
                continue
            if not os.path.isdir(entry):
                files.append(entry)
            else:
                (links if entry.is_symlink() else folders).append(entry)
    if repeated:
        message = "passed over links that lead back to a folder above or beside"
        report(Note(message, names=listed(repeated)))
    return sorted(files)
