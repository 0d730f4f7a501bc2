"""Reading every table before any job starts, so that a mistake in the config costs no fit."""

import json
from contextlib import suppress
from pathlib import Path

from ..data.download import keep
from ..data.remotes import File
from ..data.transfer import DownloadError


def check_table(
    settings: str, parts: list[str | File], downloads: Path, mirror: str | None, stamp: Path
) -> None:
    """Raises ValueError. A file that cannot be had at once is left to its download job."""
    local = [Path(part) for part in parts if isinstance(part, str)]
    state = settings + repr([path.stat().st_mtime_ns for path in local])
    if stamp.exists() and stamp.read_text() == state:
        return
    from .sampling import sampled

    with suppress(DownloadError):
        files = [
            part if isinstance(part, str) else str(keep(part, downloads, mirror, patient=False)[0])
            for part in parts
        ]
        sampled(json.loads(settings), files)
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(state)
