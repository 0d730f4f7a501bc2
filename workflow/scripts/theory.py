"""Run one experiment on its random instances, or join those that had a job each."""

from _job import running

from study.store import read_json, write_csv
from study.theory import repeat

with running(snakemake) as params:
    rows = [row for path in snakemake.input.instances for row in read_json(path)]
    rows += repeat(params.experiment, params.seed, params.numbers)
    write_csv(snakemake.output.table, rows)
