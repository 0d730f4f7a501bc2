"""Get the raw files of one source."""

from pathlib import Path

from _job import running

from study import remotes
from study.data.download import download
from study.data.transfer import DownloadError

with running(snakemake) as params:
    targets = dict(zip(params.names, snakemake.output.files, strict=True))
    try:
        for kind, fields in params.remotes:
            download(getattr(remotes, kind)(**fields), Path(params.store), params.mirror, targets)
    except DownloadError as error:
        raise SystemExit(error) from None
