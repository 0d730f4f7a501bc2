"""Remove the tables, figures and notebooks that the study no longer has."""

from pathlib import Path

from _job import running

from study.provenance.records import remove_unwanted_outputs

with running(snakemake) as params:
    remove_unwanted_outputs(Path(snakemake.output.record).parent, params.outputs)
