from pathlib import Path

import job

from study.data import SOURCES
from study.data.download import DownloadError, download

job.start(snakemake)
try:
    for remote in SOURCES[snakemake.params.source].remotes:
        download(remote, Path(snakemake.params.folder), snakemake.config.get("data_mirror"))
except DownloadError as error:
    raise SystemExit(str(error)) from None
