"""Reading every table before any job starts, so that a mistake in the config costs no fit."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from ..data.download import keep
from ..data.transfer import DownloadError
from ..remotes import Remote
from .sites import check_sizes


def check_table(
    settings: dict[str, Any], parts: list[str | Remote], downloads: Path, mirror: str | None
) -> None:
    """Raise ValueError if the table is not as its config says.

    A file that cannot be had is left to its download job.
    """
    if not all(Path(part).exists() for part in parts if isinstance(part, str)):
        return
    with suppress(DownloadError):
        files = [
            part if isinstance(part, str) else str(keep(part, downloads, mirror)[0])
            for part in parts
        ]
        try:
            check_sizes(settings, files)
        except ValueError as error:
            raise ValueError(f"data set {settings['dataset']}: {error}") from None
