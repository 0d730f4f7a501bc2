"""Remove the intermediate results that the config does not use."""

from pathlib import Path

from _job import running

from study.provenance.tidying import remove_unused_work

with running(snakemake) as params:
    for folder in params.folders:
        remove_unused_work(Path(folder), params.used_keys)
