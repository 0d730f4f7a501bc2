"""Join only the errors that one figure or table needs."""

from _job import running

from study.store import write_csv
from study.summaries.by_trial import summary
from study.summaries.joining import tidy_tables

with running(snakemake) as params:
    tables = tidy_tables(params.results, snakemake.input.results, snakemake.input.timings)
    tables["summary"] = summary(tables["errors"], params.study)
    for name, path in snakemake.output.items():
        write_csv(path, tables[name])
