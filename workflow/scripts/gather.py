"""Join all data sets into the tidy tables, and summarise them."""

from importlib import import_module

from _job import running

from study.store import read_json, write_csv
from study.summaries.collecting import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(map(read_json, snakemake.input.results), params.readings)
    tables |= import_module(params.summary).summaries(tables, dict(params.items()))
    for name in tables.keys() & snakemake.output.keys():
        write_csv(snakemake.output[name], tables[name])
