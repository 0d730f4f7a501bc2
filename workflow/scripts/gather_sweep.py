"""Join the errors of one sweep, and summarise them."""

from _job import running

from study.store import write_csv
from study.summaries.joining import tidy_tables
from study.summaries.sweeps import sweep_summary

with running(snakemake) as params:
    errors = tidy_tables(params.results, snakemake.input.results)[params.results[0]["table"]]
    if params.is_timed:
        # The table has every column of errors.csv, though a sweep's fits are not timed again.
        errors["timed_seconds"] = None
    write_csv(snakemake.output.errors, errors)
    write_csv(snakemake.output.summary, sweep_summary(errors, params.varied, params.study))
