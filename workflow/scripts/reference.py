"""Make the finished study the reference."""

from _job import running

from study.reference.publishing import publish_study

with running(snakemake) as params:
    inputs = snakemake.input
    publish_study(params.study, inputs.manifest, [*inputs.outputs, *inputs.drawn_from])
