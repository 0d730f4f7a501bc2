"""Remove the tables, figures and notebooks that the study no longer has."""

from pathlib import Path

from _job import running

from study.provenance.tidying import remove_unwanted_outputs

with running(snakemake) as params:
    study = Path(snakemake.input.design).parent
    remove_unwanted_outputs(study, Path(snakemake.output.listing), params.outputs)
