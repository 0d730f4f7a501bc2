"""Make the finished study the reference."""

from pathlib import Path

from _job import running

from study.provenance.cost import cost_table
from study.reference.publishing import publish_study

with running(snakemake) as params:
    inputs = snakemake.input
    cost = cost_table(Path(inputs.manifest).parent, params.jobs, inputs.records)
    publish_study(params.study, inputs.manifest, list(inputs.outputs), cost)
