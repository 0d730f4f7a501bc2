"""Join the results of one data set."""

from _job import running

from study.store import write_csv, write_json
from study.summaries.collecting import joined

with running(snakemake) as params:
    inputs = snakemake.input
    tables = joined(params.part, [*inputs.tested, *inputs.evaluated, *inputs.timed])
    write_json(snakemake.output.results, tables)
    write_csv(snakemake.output.errors, tables["errors"])
