"""Time every method's final fit on a block's first trials, back to back."""

from _job import running

from study.store import read_json, write_json
from study.testing.timing import timed_rows
from study.tuning.tasks import tasks_of

with running(snakemake) as params:
    evaluated = list(map(read_json, snakemake.input.evaluated))
    places = (task["evaluated"] for task in params.job["tasks"])
    choices = [evaluated[job][place].get("choices", []) for job, place in places]
    rows = timed_rows(tasks_of(params.job, snakemake.input.train), choices)
    dataset = {"dataset": snakemake.wildcards.dataset}
    write_json(snakemake.output.results, [dataset | row for row in rows])
