"""Check the finished study against its reference."""

from pathlib import Path

from _job import running

from study.reference.verifying import verify

with running(snakemake) as params:
    verify(Path(snakemake.input.manifest).parent, params.references)
