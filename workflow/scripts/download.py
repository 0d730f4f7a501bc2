from pathlib import Path

import job

from sinkhorn_detector.study.data import SOURCES
from sinkhorn_detector.study.download import DownloadError, download

job.start(snakemake)
try:
    for remote in SOURCES[snakemake.params.source].remotes:
        download(remote, Path(snakemake.params.folder), snakemake.config.get("data_mirror"))
except DownloadError as error:
    raise SystemExit(str(error)) from None
