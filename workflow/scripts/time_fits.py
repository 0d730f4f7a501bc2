"""Time every method's final fit on a block's first trials, back to back."""

from _job import running

from study.store import read_json, write_json
from study.testing.timing import timed_rows
from study.tuning.tasks import tasks_of

with running(snakemake) as params:
    # The first task of each method's job is its case with nothing replaced.
    choices = [read_json(path)[0].get("choices", []) for path in snakemake.input.evaluated]
    rows = timed_rows(tasks_of(params.job, snakemake.input.train), choices)
    dataset = {"dataset": snakemake.wildcards.dataset}
    write_json(snakemake.output.results, [dataset | row for row in rows])
