"""The kinds of raw file that a data source can ask to have downloaded."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class File:
    name: str
    urls: tuple[str, ...]
    sha256: str

    @property
    def checksums(self) -> dict[str, str]:
        return {self.name: self.sha256}


@dataclass(frozen=True)
class Archive:
    """A tar.gz of which some members are kept, under ``directory``."""

    directory: str
    urls: tuple[str, ...]
    checksums: dict[str, str]


@dataclass(frozen=True)
class Folder(File):
    """Many files, kept as one tar.gz. The checksum is of their content in name order."""

    pattern: str
    numbers: Sequence[int | str]
    # What every file starts with.
    opening: str
    # The folder of a mirror that holds the files themselves, and not the tar.gz.
    mirrored_in: str = ""


Remote = File | Archive | Folder
