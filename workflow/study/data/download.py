"""Raw files: checked by SHA-256, and kept for good.

Snakemake may delete a job's outputs. So a verified file lives in a store under its checksum, and
the job's output is only a link to it.
"""

import gzip
import hashlib
import io
import os
import shutil
import tarfile
import zlib
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from sinkhorn_detector.io.atomic import replacing

from ..provenance.content import sha256
from ..remotes import Archive, Folder, Remote
from .archives import read_folder
from .transfer import Check, DownloadError, fetch

STORE = "kept"
CONNECTIONS = 6
UNREADABLE = (tarfile.TarError, EOFError, zlib.error, gzip.BadGzipFile)


def folder_sha256(archive: Path) -> str:
    """Return the SHA-256 of a tar archive's files, joined in name order, however it was packed."""
    return hashlib.sha256(b"".join(read_folder(archive).values())).hexdigest()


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


def _adopt(remote: Remote, root: Path) -> None:
    """Enter files that are under ``root`` but not in the store; they are verified on use."""
    for name, kept in _places(remote, root).items():
        if (root / name).is_file() and not kept.exists():
            _link(root / name, kept)


def keep(remote: Remote, root: Path, mirror: str | None, patient: bool = True) -> list[Path]:
    """Return the remote's files in the store, fetched unless they are there and sound."""
    _adopt(remote, root)
    places = _places(remote, root)
    for name, kept in places.items():
        kept.parent.mkdir(parents=True, exist_ok=True)
        digest = folder_sha256 if isinstance(remote, Folder) else sha256
        check = _matches(remote.checksums[name], digest)
        with suppress(DownloadError, FileNotFoundError):
            check(kept)
            continue
        if mirror and isinstance(remote, Folder) and remote.mirrored_in:
            _collect(replace(remote, urls=(f"{mirror.rstrip('/')}/{remote.mirrored_in}/",)), kept)
        elif mirror:
            fetch([f"{mirror.rstrip('/')}/{name}"], kept, check, patient=patient)
        elif isinstance(remote, Folder):
            _collect(remote, kept)
        elif isinstance(remote, Archive):
            _unpack(remote, places)
        else:
            fetch(remote.urls, kept, check, patient=patient)
    return list(places.values())


def _places(remote: Remote, root: Path) -> dict[str, Path]:
    return {
        name: root / STORE / f"{digest[:16]}-{Path(name).name}"
        for name, digest in remote.checksums.items()
    }


def _link(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    with replacing(target) as scratch:
        try:
            os.link(source, scratch)
        except OSError:
            shutil.copyfile(source, scratch)


def _matches(expected: str, digest: Callable[[Path], str]) -> Check:
    def check(path: Path) -> None:
        try:
            found = digest(path)
        except UNREADABLE as error:
            raise DownloadError(f"it is corrupt: {error}") from None
        if found != expected:
            raise DownloadError(f"it is corrupt: its SHA-256 is {found}, not {expected}")

    return check


def _unpack(remote: Archive, places: dict[str, Path]) -> None:
    """Unpack an archive. Its members are known by their base names, so any packing will do."""

    def extract(archive: Path) -> None:
        wanted = {Path(name).name: name for name in places}
        with suppress(*UNREADABLE), tarfile.open(archive, "r|gz") as tar:
            for member in tar:
                name = wanted.get(Path(member.name).name)
                if name and (stream := tar.extractfile(member)):
                    with replacing(places[name]) as scratch:
                        scratch.write_bytes(stream.read())
                        _matches(remote.checksums[name], sha256)(scratch)
                    del wanted[Path(name).name]
        if wanted:
            raise DownloadError(f"it is corrupt: it lacks {', '.join(wanted)}")

    faults = []
    # Packings differ, so one source cannot continue the partial file of another.
    for number, url in enumerate(remote.urls):
        archive = next(iter(places.values())).with_name(f"{remote.directory}-{number}.tar.gz")
        try:
            fetch([url], archive, extract)
        except DownloadError as error:
            faults.append(str(error))
        else:
            archive.unlink()
            return
    raise DownloadError("\n".join(faults))


def _collect(remote: Folder, target: Path) -> None:
    """Download many small files over a few connections, and keep those that are here already."""
    pieces = target.with_suffix(".pieces")
    pieces.mkdir(exist_ok=True)
    names = [remote.pattern.format(number) for number in remote.numbers]

    def looks_right(path: Path) -> None:
        if not path.read_bytes().startswith(remote.opening.encode()):
            raise DownloadError("it is not the expected file")

    def get(name: str) -> None:
        if not (pieces / name).exists():
            fetch([url + name for url in remote.urls], pieces / name, looks_right, quiet=True)

    with ThreadPoolExecutor(CONNECTIONS) as pool:
        try:
            for _ in tqdm(pool.map(get, names), target.name, len(names), unit="file"):
                pass
        finally:
            pool.shutdown(cancel_futures=True)
    try:
        with replacing(target) as scratch:
            with (
                gzip.open(scratch, "wb", 1) as packed,
                tarfile.open(mode="w", fileobj=packed) as tar,
            ):
                for name in names:
                    content = (pieces / name).read_bytes()
                    entry = tarfile.TarInfo(name)
                    entry.size = len(content)
                    tar.addfile(entry, io.BytesIO(content))
            _matches(remote.sha256, folder_sha256)(scratch)
    except DownloadError as error:
        # Only the whole has a checksum, so the bad piece cannot be told from the rest.
        shutil.rmtree(pieces)
        raise DownloadError(f"{target.name} from {remote.urls[0]}: {error}; run again") from None
    shutil.rmtree(pieces)
