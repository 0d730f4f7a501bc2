"""Matching files to the entries of a table that name them."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from ...text import key

Parts = tuple[str, ...]


def _parts(text: str) -> Parts:
    parts = PurePosixPath(key(text).replace("\\", "/")).parts
    return tuple(part for part in parts if part not in ("/", ".."))


def matching_entries(files: Sequence[Path], entries: Sequence[str], base: Path) -> list[list[int]]:
    """Return, for each file, the positions of the entries that name it best.

    An entry matches by path if it is the end of the file's path, with or without the file's ending.
    One that does so for no file may match by its bare name, as after a folder was renamed. It may
    not if it names another file that exists under ``base`` or the working folder.
    """
    by_name = defaultdict(list)
    for position, entry in enumerate(entries):
        if parts := _parts(entry):
            by_name[parts[-1]].append((position, parts[:-1]))

    def namesakes(file: Path) -> list[tuple[int, Parts]]:
        return by_name.get(key(file.name)) or by_name.get(key(file.stem), [])

    matches = []
    for file in files:
        folders = _parts(os.path.abspath(file))[:-1]
        depths = {
            position: len(parents)
            for position, parents in namesakes(file)
            if not parents or folders[-len(parents) :] == parents
        }
        matches.append([x for x, depth in depths.items() if depth == max(depths.values())])

    claimed = {position for match in matches for position in match}
    for file, match in zip(files, matches, strict=True):
        if not match:
            unclaimed = [position for position, _ in namesakes(file) if position not in claimed]
            match += [x for x in unclaimed if not _is_another_file(entries[x], file, base)]
    return matches


def _is_another_file(entry: str, file: Path, base: Path) -> bool:
    path = Path(entry.strip().replace("\\", "/"))
    places = [root / path for root in (base, Path(), *Path(os.path.abspath(file)).parents[:3])]
    return any(os.path.isfile(place) and not place.samefile(file) for place in places)
