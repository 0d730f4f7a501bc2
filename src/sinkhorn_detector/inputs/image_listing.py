"""Folders of images as a table of their names, so that labels and subjects work as for tables."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..encoding.block import Block
from ..io.images.files import image_files

FILE = "file"
FOLDER = "folder"


class Listing(NamedTuple):
    """The images under some paths.

    ``block`` has each image's ``file``, and the ``folder`` that stands for its class. Within a
    single folder, names are relative to it, and that folder is the image's subfolder.
    """

    block: Block
    files: list[Path]
    # For each image, the position of its path among those given, and the folders between the two.
    positions: Array
    subfolders: list[tuple[str, ...]]


def listing(paths: Sequence[str]) -> Listing:
    files: list[Path] = []
    positions = []
    subfolders = []
    names = []
    folders = []
    for position, path in enumerate(paths):
        is_folder = os.path.isdir(path)
        for file in image_files([path]):
            inner = file.relative_to(path) if is_folder else Path(file.name)
            is_relative = is_folder and len(paths) == 1
            top = Path(os.path.abspath(path if is_folder else file.parent)).name
            files.append(file)
            positions.append(position)
            subfolders.append(inner.parts[:-1])
            names.append((inner if is_relative else file).as_posix())
            folders.append(inner.parts[0] if is_relative and inner.parts[:-1] else top)
    block = Block(
        origin=paths[0],
        names=[FILE, FOLDER],
        rows=np.arange(len(files)) + 1,
        numbers=np.full((len(files), 2), np.nan),
        texts={0: np.array(names, object), 1: np.array(folders, object)},
    )
    return Listing(block, files, np.array(positions), subfolders)
