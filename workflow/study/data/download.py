"""Fetching raw files: checked, retried, resumable, and never left half written."""

import gzip
import hashlib
import io
import shutil
import tarfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import requests
from tqdm import tqdm

from sinkhorn_detector.io.atomic import replacing

from .remotes import Archive, Folder, Remote

ATTEMPTS = 4
FIRST_PAUSE = 1.0
TIMEOUT = (10, 60)
CONNECTIONS = 6
_local = threading.local()


class DownloadError(RuntimeError):
    pass


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def folder_sha256(archive: Path) -> str:
    """Of a tar archive's files concatenated in name order, however it was packed."""
    return hashlib.sha256(b"".join(read_folder(archive).values())).hexdigest()


def read_folder(archive: Path) -> dict[str, bytes]:
    with tarfile.open(archive, "r|gz") as tar:
        files = {
            Path(member.name).name: stream.read()
            for member in tar
            if (stream := tar.extractfile(member) if member.isfile() else None)
        }
    return dict(sorted(files.items()))


def download(remote: Remote, root: Path, mirror: str | None = None) -> None:
    """Put the remote's files under ``root``, from their official home or from a mirror."""
    for name in remote.checksums:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
    if mirror:
        digest = folder_sha256 if isinstance(remote, Folder) else sha256
        for name, expected in remote.checksums.items():
            _fetch([f"{mirror.rstrip('/')}/{name}"], root / name, _matches(expected, digest))
    elif isinstance(remote, Folder):
        _collect(remote, root)
    elif isinstance(remote, Archive):
        _unpack(remote, root)
    else:
        _fetch(list(remote.urls), root / remote.name, _matches(remote.sha256, sha256))


def _matches(expected: str, digest: Callable[[Path], str]) -> Callable[[Path], None]:
    def check(path: Path) -> None:
        try:
            found = digest(path)
        except (tarfile.TarError, EOFError) as error:
            raise DownloadError(f"it is corrupt: {error}") from None
        if found != expected:
            raise DownloadError(f"it is corrupt: its SHA-256 is {found}, not {expected}")

    return check


def _fetch(
    urls: list[str], target: Path, check: Callable[[Path], None], quiet: bool = False
) -> None:
    partial = target.with_name(target.name + ".part")
    fault = ""
    for attempt in range(ATTEMPTS):
        url = urls[attempt % len(urls)]
        over_http = url.startswith(("http://", "https://"))
        try:
            if over_http:
                _stream(url, partial, quiet)
            else:
                shutil.copyfile(Path(url.removeprefix("file://")).expanduser(), partial)
            check(partial)
        except DownloadError as error:
            partial.unlink(missing_ok=True)
            fault = str(error)
        except requests.HTTPError as error:
            fault = str(error).partition(" for url")[0]
        except requests.RequestException as error:
            cut = isinstance(error, requests.exceptions.ChunkedEncodingError)
            fault = "it was cut off" if cut else f"no connection: {type(error).__name__}"
        except OSError as error:
            fault = error.strerror or str(error)
        else:
            partial.replace(target)
            return
        if not over_http or attempt == ATTEMPTS - 1:
            break
        time.sleep(FIRST_PAUSE * 2**attempt)
    raise DownloadError(
        f"could not get {target.name} from {' or '.join(urls)} ({fault}). To read a copy of the "
        "data, pass --config data_mirror=DIR_OR_URL; docs/data.md gives its layout."
    )


def _stream(url: str, partial: Path, quiet: bool) -> None:
    """Continue the partial file if the server allows it, else start it again."""
    if not hasattr(_local, "session"):
        _local.session = requests.Session()
    have = partial.stat().st_size if partial.exists() else 0
    headers = {"Accept-Encoding": "identity", **({"Range": f"bytes={have}-"} if have else {})}
    with _local.session.get(url, headers=headers, stream=True, timeout=TIMEOUT) as response:
        if response.status_code == 416:
            raise DownloadError("the partial file was too long")
        response.raise_for_status()
        have = have if response.status_code == 206 else 0
        total = have + int(response.headers.get("Content-Length", 0)) or None
        bar = tqdm(
            desc=partial.stem, total=total, initial=have, unit="B", unit_scale=True, disable=quiet
        )
        with bar, partial.open("ab" if have else "wb") as stream:
            for chunk in response.iter_content(2**16):
                bar.update(stream.write(chunk))


def _unpack(remote: Archive, root: Path) -> None:
    archive = root / remote.directory / remote.url.rpartition("/")[2]
    _fetch([remote.url], archive, _matches(remote.sha256, sha256))
    with tarfile.open(archive, "r|gz") as tar:
        for member in tar:
            name = f"{remote.directory}/{member.name}"
            if name in remote.checksums and (stream := tar.extractfile(member)):
                with replacing(root / name) as scratch:
                    scratch.write_bytes(stream.read())
                    _matches(remote.checksums[name], sha256)(scratch)
    archive.unlink()


def _collect(remote: Folder, root: Path) -> None:
    """Many small files over a few connections. Those already here are kept across runs."""
    target = root / remote.name
    pieces = target.with_name("pieces")
    pieces.mkdir(exist_ok=True)
    names = [remote.pattern.format(number) for number in remote.numbers]

    def looks_right(path: Path) -> None:
        if not path.read_bytes().startswith(remote.opening):
            raise DownloadError("it is not the expected file")

    def get(name: str) -> None:
        if not (pieces / name).exists():
            _fetch([url + name for url in remote.urls], pieces / name, looks_right, quiet=True)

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
                    content, entry = (pieces / name).read_bytes(), tarfile.TarInfo(name)
                    entry.size = len(content)
                    tar.addfile(entry, io.BytesIO(content))
            _matches(remote.sha256, folder_sha256)(scratch)
    except DownloadError as error:
        # Only the whole has a checksum, so the bad piece cannot be told from the rest.
        shutil.rmtree(pieces)
        raise DownloadError(f"{target.name} from {remote.urls[0]}: {error}; run again") from None
    shutil.rmtree(pieces)
