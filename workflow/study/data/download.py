"""Raw files: checked by SHA-256, and kept for good.

Snakemake may delete a job's outputs. So a verified file lives in a store under its checksum, and
the job's output is only a link to it.
"""

import hashlib
import os
import shutil
import tarfile
import zlib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from tqdm.contrib.concurrent import thread_map

from ..provenance.content import sha256
from ..remotes import Archive, Folder, Remote
from .archives import read_folder
from .transfer import fetch, not_had

STORE = "kept"
CONNECTIONS = 6
UNREADABLE = (tarfile.TarError, EOFError, zlib.error, OSError)


def download(
    remote: Remote,
    root: Path,
    mirror: str | None = None,
    targets: Mapping[str, str] | None = None,
) -> None:
    """Get the remote's files from the store under ``root``, a mirror or their official home.

    Each is put at the path that ``targets`` has for its name, or else under ``root``.
    """
    for name, kept in zip(remote.checksums, keep(remote, root, mirror), strict=True):
        _link(kept, Path(targets[name]) if targets else root / name)


def keep(remote: Remote, root: Path, mirror: str | None) -> list[Path]:
    """Return the remote's files in the store, fetched unless they are there and sound."""
    places = {
        name: root / STORE / f"{digest[:16]}-{Path(name).name}"
        for name, digest in remote.checksums.items()
    }
    for name, kept in places.items():
        if (root / name).is_file() and not kept.exists():
            # It was put in place by hand.
            _link(root / name, kept)
        if _is_sound(remote, name, kept):
            continue
        kept.unlink(missing_ok=True)
        urls: Sequence[str] = [f"{mirror.rstrip('/')}/{name}"] if mirror else remote.urls
        if mirror and isinstance(remote, Folder) and remote.mirrored_in:
            urls = [f"{mirror.rstrip('/')}/{remote.mirrored_in}/"]
        if isinstance(remote, Folder) and (remote.mirrored_in or not mirror):
            _collect(remote, urls, kept)
        elif isinstance(remote, Archive) and not mirror:
            _unpack(remote, places)
        else:
            fetch(urls, kept, None if isinstance(remote, Folder) else remote.checksums[name])
        if not _is_sound(remote, name, kept):
            kept.unlink(missing_ok=True)
            raise not_had(urls, "it is corrupt; run again")
    return list(places.values())


def _is_sound(remote: Remote, name: str, path: Path) -> bool:
    """A folder's checksum is of its files, joined in name order, however they were packed."""
    try:
        if isinstance(remote, Folder):
            return hashlib.sha256(b"".join(read_folder(path).values())).hexdigest() == remote.sha256
        return sha256(path) == remote.checksums[name]
    except UNREADABLE:
        return False


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    target.unlink(missing_ok=True)
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def _unpack(remote: Archive, places: dict[str, Path]) -> None:
    """Keep some members of an archive. Its sources pack it differently, so it has no checksum."""
    archive = next(iter(places.values())).with_name(f"{remote.directory}.tar.gz")
    fetch(remote.urls, archive)
    with suppress(KeyError, *UNREADABLE):
        members = read_folder(archive)
        for name, kept in places.items():
            kept.write_bytes(members[Path(name).name])
    archive.unlink()


def _collect(remote: Folder, urls: Sequence[str], target: Path) -> None:
    """Download many small files over a few connections. A later run keeps those that arrived."""
    pieces = target.with_suffix(".pieces")
    pieces.mkdir(parents=True, exist_ok=True)
    names = [remote.pattern.format(number) for number in remote.numbers]
    # The host that serves the first file is asked first for the others.
    served = fetch([url + names[0] for url in urls], pieces / names[0])
    hosts = sorted(urls, key=lambda url: url + names[0] != served)

    def get(name: str) -> None:
        fetch([host + name for host in hosts], pieces / name)
        if not (pieces / name).read_bytes().startswith(remote.opening.encode()):
            (pieces / name).unlink()
            raise not_had([hosts[0] + name], "it is not the expected file; run again")

    thread_map(get, names, max_workers=CONNECTIONS, desc=target.name, unit="file", disable=None)
    with tarfile.open(target, "w:gz", compresslevel=1) as tar:
        for name in names:
            tar.add(pieces / name, name)
    # Only the whole has a checksum, so a bad piece could not be told from the rest.
    shutil.rmtree(pieces)
