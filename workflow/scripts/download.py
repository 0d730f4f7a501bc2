"""Get the raw files of one source."""

from pathlib import Path

from _job import running

from study import remotes
from study.data.download import download
from study.data.transfer import DownloadError

with running(snakemake) as params:
    wanted = [getattr(remotes, kind)(**fields) for kind, fields in params.remotes]
    names = [name for remote in wanted for name in remote.checksums]
    targets = dict(zip(names, snakemake.output.files, strict=True))
    # The files are about to have other checksums than an earlier receipt says.
    receipt = Path(snakemake.output.receipt)
    for earlier in receipt.parent.glob(f"{receipt.stem}.*"):
        earlier.unlink()
    try:
        for remote in wanted:
            download(remote, Path(params.store), snakemake.resources.mirror, targets)
    except DownloadError as error:
        raise SystemExit(error) from None
