"""Join one measurement's rows from every data set and block."""

from _job import running

from study.store import read_json, write_csv
from study.summaries.joining import one_measurement

with running(snakemake) as params:
    rows = one_measurement(params.datasets, map(read_json, snakemake.input.results))
    write_csv(snakemake.output.table, rows or {"dataset": []})
