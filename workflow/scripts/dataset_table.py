"""Join the errors on one data set."""

from _job import running

from study.store import write_csv
from study.summaries.joining import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(params.results, snakemake.input.results, snakemake.input.timings)
    write_csv(snakemake.output.errors, tables["errors"])
