import json
import sys
from pathlib import Path

import job

from study.data import SOURCES
from study.data.download import download
from study.data.remotes import File, Folder
from study.data.transfer import DownloadError

job.start(snakemake)
params = snakemake.params
if params.source in SOURCES:
    remotes = SOURCES[params.source].remotes
else:
    remotes = [(Folder if "pattern" in x else File)(**x) for x in json.loads(params.remotes)]
try:
    for remote in remotes:
        download(remote, Path(params.folder), snakemake.config.get("data_mirror"))
except DownloadError as error:
    print(error, file=sys.stderr)
    sys.exit(1)
