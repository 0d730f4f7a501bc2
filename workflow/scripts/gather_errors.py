"""Join the errors on clean test rows into tidy tables, and summarise them."""

from importlib import import_module

from _job import running

from study.store import write_csv
from study.summaries.joining import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(params.results, snakemake.input.results, snakemake.input.timings)
    tables |= import_module(params.study["summary"]).summaries(tables, params.study)
    for name, path in snakemake.output.items():
        write_csv(path, tables[name])
