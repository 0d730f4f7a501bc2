"""Getting one file from hosts that are slow, reset connections, or send the wrong thing."""

import re
import shutil
import threading
import time
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests
import urllib3
from tqdm import tqdm

# Tries in a row that bring no new byte. Their pauses add up to about a minute.
FRUITLESS_TRIES = 7
FIRST_PAUSE = 1.0
LONGEST_PAUSE = 900.0
TIMEOUT = (10, 60)
# No further try would change these answers.
FINAL_STATUSES = (400, 401, 403, 404, 410, 451)
# A name that does not resolve this often means that there is no network.
UNRESOLVED_TRIES = 2
Check = Callable[[Path], None]

_local = threading.local()
# When each host last delivered a file, so that the next file is asked of it first.
_last_success: dict[str, float] = {}


class DownloadError(RuntimeError):
    pass


def fetch(
    urls: Sequence[str], target: Path, check: Check, *, quiet: bool = False, patient: bool = True
) -> None:
    """Write ``target`` once ``check`` accepts it. A partial file is kept for the next run."""
    partial = target.with_name(target.name + ".part")
    left = sorted(urls, key=lambda url: -_last_success.get(urlsplit(url).netloc, 0))
    fruitless = 0
    longest = _size(partial)
    fault = ""
    restarts = 0
    while left and fruitless < (FRUITLESS_TRIES if patient else 1):
        url = left[0]
        pause = 0.0
        final = False
        try:
            _try(url, partial, check, quiet).replace(target)
        except DownloadError as error:
            fault = str(error)
            final = not _over_http(url)
        except requests.HTTPError as error:
            fault = str(error).partition(" for url")[0]
            pause = _retry_after(error.response)
            final = error.response is not None and error.response.status_code in FINAL_STATUSES
        except urllib3.exceptions.HTTPError:
            fault = "it was cut off"
        except requests.RequestException as error:
            fault = f"no connection: {type(error).__name__}"
            final = "NameResolutionError" in str(error) and fruitless + 1 >= UNRESOLVED_TRIES
        except OSError as error:
            fault = error.strerror or str(error)
            final = True
        else:
            partial.unlink(missing_ok=True)
            _last_success[urlsplit(url).netloc] = time.monotonic()
            return
        finally:
            _fresh(partial).unlink(missing_ok=True)
        if _size(partial) < longest and restarts < FRUITLESS_TRIES:
            # A stale partial file was dropped, so progress is measured from the new one.
            longest = 0
            restarts = restarts + 1
        if _size(partial) > longest:
            fruitless = 0
            longest = _size(partial)
        elif final:
            del left[0]
            continue
        else:
            fruitless += 1
            left.append(left.pop(0))
        if patient and fruitless < FRUITLESS_TRIES:
            time.sleep(max(pause, FIRST_PAUSE * 2 ** max(fruitless - 1, 0)))
    raise DownloadError(
        f"could not get {urls[0].rpartition('/')[2]} from {' or '.join(urls)} ({fault}). To read a "
        "copy of the data, pass --config data_mirror=DIR_OR_URL; docs/data.md gives its layout."
    )


def _over_http(url: str) -> bool:
    return url.startswith(("http://", "https://"))


def _local_path(url: str) -> Path:
    path = Path(url.removeprefix("file://")).expanduser()
    if url.startswith("file://") and not path.exists():
        return Path(url2pathname(str(path).removeprefix("localhost")))
    return path


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _fresh(partial: Path) -> Path:
    """Return where an answer from the first byte goes, so that it cannot harm the partial file."""
    return partial.with_suffix(".fresh")


def _retry_after(response: requests.Response | None) -> float:
    text = "" if response is None else response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, TypeError):
        if text.isdigit():
            return min(int(text), LONGEST_PAUSE)
        # The asctime form names no zone, and is in UTC like the others.
        date = parsedate_to_datetime(text)
        return min(date.replace(tzinfo=date.tzinfo or UTC).timestamp() - time.time(), LONGEST_PAUSE)
    return 0.0


def _try(url: str, partial: Path, check: Check, quiet: bool) -> Path:
    """Try the download once, and return the file that passed the check."""
    fresh = _fresh(partial)
    if not _over_http(url):
        shutil.copyfile(_local_path(url), fresh)
        check(fresh)
        return fresh
    have = _size(partial)
    response = _get(url, have)
    if have and (response.status_code == 416 or _is_wrong_range(response, have)):
        response.close()
        with suppress(DownloadError):
            check(partial)
            return partial
        response = _get(url, 0)
    with response:
        response.raise_for_status()
        resumed = response.status_code == 206
        encoded = _is_encoded(response)
        path = partial if resumed or not (have or encoded) else fresh
        start = have if resumed else 0
        total = _total(response, start)
        try:
            _receive(response, path, start, total, quiet)
        except urllib3.exceptions.HTTPError:
            # It replaces a partial file that it extends, or that it shows to be stale.
            is_file = "html" not in response.headers.get("Content-Type", "")
            if path == fresh and is_file and not encoded and not _extends(partial, fresh):
                fresh.replace(partial)
            raise
    try:
        _check_either_way(path, check, encoded)
    except DownloadError:
        # A body of no stated length may have been cut; if it is whole, the next try learns that.
        if total or encoded or (path == partial and _size(path) <= have):
            path.unlink()
        elif path == fresh and _extends(fresh, partial):
            fresh.replace(partial)
        raise
    return path


def _get(url: str, start: int) -> requests.Response:
    if not hasattr(_local, "session"):
        _local.session = requests.Session()
    headers = {"Accept-Encoding": "identity", **({"Range": f"bytes={start}-"} if start else {})}
    return _local.session.get(url, headers=headers, stream=True, timeout=TIMEOUT)


def _is_encoded(response: requests.Response) -> bool:
    return response.headers.get("Content-Encoding", "identity").lower() != "identity"


def _is_wrong_range(response: requests.Response, start: int) -> bool:
    """Return whether the answer is not the range that was asked for.

    A range of an encoded stream is no range of the file.
    """
    sent = response.headers.get("Content-Range", f"bytes {start}-")
    wrong = _is_encoded(response) or not sent.lower().startswith(f"bytes {start}-")
    return response.status_code == 206 and wrong


def _total(response: requests.Response, start: int) -> int | None:
    """Return the length of the whole file, if it is stated.

    A range may be only a part of the rest.
    """
    if response.status_code == 206 and (sent := response.headers.get("Content-Range")):
        return int(found[1]) if (found := re.search(r"/(\d+)\s*$", sent)) else None
    # A repeated header arrives as a list.
    length = response.headers.get("Content-Length", "").partition(",")[0].strip()
    return start + int(length) if length.isdigit() else None


def _receive(
    response: requests.Response, path: Path, have: int, total: int | None, quiet: bool
) -> None:
    name = response.url.rpartition("/")[2]
    bar = tqdm(desc=name, total=total, initial=have, unit="B", unit_scale=True, disable=quiet)
    with bar, path.open("ab" if have else "wb", buffering=0) as stream:
        while chunk := response.raw.read1(2**16, decode_content=False):
            bar.update(stream.write(chunk))
    if total and _size(path) < total:
        raise urllib3.exceptions.ProtocolError("the body is short")


def _extends(longer: Path, shorter: Path) -> bool:
    with longer.open("rb") as first, shorter.open("rb") as second:
        return all(first.read(len(b)) == b for b in iter(lambda: second.read(2**20), b""))


def _check_either_way(path: Path, check: Check, encoded: bool) -> None:
    """Check the file as it came, or else decompressed.

    Some servers compress on the way; others only say so of a file that is itself a .gz.
    """
    try:
        check(path)
    except DownloadError as fault:
        if not encoded:
            raise
        decoded = path.with_suffix(".decoded")
        unpacker = zlib.decompressobj(zlib.MAX_WBITS | 32)
        try:
            with path.open("rb") as source, decoded.open("wb") as stream:
                stream.writelines(map(unpacker.decompress, iter(lambda: source.read(2**14), b"")))
            decoded.replace(path)
        except zlib.error:
            decoded.unlink()
            raise fault from None
        check(path)
