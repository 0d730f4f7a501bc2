"""Getting the raw files of one source."""

import sys
from pathlib import Path

from .. import remotes
from ..data.download import download
from ..data.transfer import DownloadError
from ..job import Job


def run(job: Job) -> None:
    try:
        for kind, fields in job.settings["remotes"]:
            remote = getattr(remotes, kind)(**fields)
            download(remote, Path(job.settings["folder"]), job.settings["mirror"])
    except DownloadError as error:
        print(error, file=sys.stderr)
        sys.exit(1)
