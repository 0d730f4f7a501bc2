"""Getting one file from the first of its sources that has it, through pooch."""

import logging
import shutil
import threading
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pooch
import requests
from requests.adapters import HTTPAdapter
from urllib3 import Retry

# For a host that is busy, or cannot be reached. For the first, the pauses add up to a minute.
RETRY = Retry(6, connect=2, backoff_factor=1, status_forcelist=(429, 500, 502, 503, 504))
# For a file that arrives cut off or corrupt.
REPEATS = 2
TIMEOUT = (10, 60)

pooch.get_logger().setLevel(logging.WARNING)
_local = threading.local()


class DownloadError(RuntimeError):
    pass


def fetch(urls: Sequence[str], target: Path, sha256: str | None = None) -> str:
    """Write ``target``, unless it is there with this checksum. Return the URL that served."""
    for url in urls:
        is_remote = url.startswith(("http://", "https://"))
        store = pooch.Pooch(
            target.parent,
            base_url="",
            registry={target.name: sha256},
            urls={target.name: url},
            retry_if_failed=REPEATS if is_remote else 0,
        )
        try:
            store.fetch(target.name, downloader=_get if is_remote else _copy)
        except ValueError:
            fault = f"it is corrupt: its SHA-256 is not {sha256}"
        except OSError as error:
            fault = error.strerror or str(error)
        else:
            return url
    raise not_had(urls, fault)


def not_had(urls: Sequence[str], fault: str) -> DownloadError:
    return DownloadError(
        f"could not get {urls[0].rpartition('/')[2]} from {' or '.join(urls)} ({fault}). To read a "
        "copy of the data, pass --config data_mirror=DIR_OR_URL; docs/data.md gives its layout."
    )


def _get(url: str, path: str, store: pooch.Pooch) -> None:
    """pooch's own downloader opens a connection for each of 20,000 files, and takes no Retry."""
    if not hasattr(_local, "session"):
        _local.session = requests.Session()
        _local.session.headers["Accept-Encoding"] = "identity"
        for scheme in ("http://", "https://"):
            _local.session.mount(scheme, HTTPAdapter(max_retries=RETRY))
    try:
        response = _local.session.get(url, stream=True, timeout=TIMEOUT)
        response.raise_for_status()
    except requests.RequestException as error:
        # Retry has had its turn, and pooch does not repeat this kind of error.
        raise ConnectionError(str(error).partition(" for url")[0]) from None
    with response, open(path, "wb") as file:
        file.writelines(response.iter_content(2**16))


def _copy(url: str, path: str, store: pooch.Pooch) -> None:
    source = url2pathname(urlsplit(url).path) if url.startswith("file://") else url
    shutil.copyfile(Path(source).expanduser(), path)
