"""Folders of images as a table of their names, so that labels and subjects work as for tables."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..tables.block import Block
from .files import image_files

FILE = "file"
FOLDER = "folder"


def listing(paths: Sequence[str]) -> tuple[Block, list[Path]]:
    """Return each image's ``file``, and the ``folder`` that stands for its class.

    Within a single folder, names are relative to it, and a class is the subfolder.
    """
    files = []
    names = []
    folders = []
    for path in paths:
        for file in (in_path := image_files([path])):
            inner = file.relative_to(path) if len(paths) == 1 and file != Path(path) else None
            names.append((inner or file).as_posix())
            top = Path(os.path.abspath(path if os.path.isdir(path) else file.parent)).name
            folders.append(inner.parts[0] if inner and len(inner.parts) > 1 else top)
        files += in_path
    texts = {0: np.array(names, object), 1: np.array(folders, object)}
    rows = np.arange(len(files)) + 1
    numbers = np.full((len(files), 2), np.nan)
    return Block(paths[0], [FILE, FOLDER], rows, numbers, texts), files
