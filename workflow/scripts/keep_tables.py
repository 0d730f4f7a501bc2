"""Make the tables of the audit or of the benchmarks the reference."""

from _job import running

from study.reference.publishing import publish_tables

with running(snakemake) as params:
    publish_tables(params.name, params.config, list(snakemake.input.tables), snakemake.input.figure)
