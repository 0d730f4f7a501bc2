"""Join the further tests into tidy tables, and summarise them."""

from _job import running

from study.store import read_csv, write_csv
from study.summaries.further import summaries
from study.summaries.joining import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(params.results, snakemake.input.results)
    tables |= summaries(tables, read_csv(snakemake.input.errors), params.study)
    for name, path in snakemake.output.items():
        write_csv(path, tables[name])
