"""Join the results of one data set."""

from _job import running

from study.store import read_json, write_csv, write_json
from study.summaries.joining import one_dataset

with running(snakemake) as params:
    inputs = snakemake.input
    results = map(read_json, [*inputs.tested, *inputs.evaluated, *inputs.timed])
    tables = one_dataset(snakemake.wildcards.dataset, params.methods, results)
    write_json(snakemake.output.results, tables)
    write_csv(snakemake.output.errors, tables["errors"])
