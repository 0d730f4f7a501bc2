"""Run one experiment on its random instances, join those that had a job each, or reuse them."""

from _job import running

from study.committed import REFERENCES
from study.store import read_csv, read_json, write_csv
from study.theory import repeat

with running(snakemake) as params:
    if params.reference:
        table = read_csv(REFERENCES / params.reference / f"theory/{params.experiment}.csv")
        rows = table[table["repeat"].isin(params.numbers)]
    else:
        rows = [row for path in snakemake.input.instances for row in read_json(path)]
        rows += repeat(params.experiment, params.seed, params.numbers)
    write_csv(snakemake.output.table, rows)
