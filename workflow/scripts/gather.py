"""Join all data sets into the tidy tables, summarise them, and empty the tests' cache."""

from importlib import import_module
from pathlib import Path

from _job import running

from study.features.cache import empty_known
from study.store import read_json, write_csv
from study.summaries.collecting import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(map(read_json, snakemake.input.results), params.readings)
    tables |= import_module(params.summary).summaries(tables, dict(params.items()))
    for name in tables.keys() & snakemake.output.keys():
        write_csv(snakemake.output[name], tables[name])
    empty_known(Path(snakemake.output.record).parents[1] / "work")
