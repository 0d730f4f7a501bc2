"""Measure one of the paper's propositions."""

from _job import running

from study.store import write_csv
from study.theory import repeat

with running(snakemake) as params:
    write_csv(snakemake.output.table, repeat(dict(params.items())))
