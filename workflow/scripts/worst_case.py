"""Compute the worst-case distributions of the first trial's detector, or reuse them."""

from _job import running

from study.committed import REFERENCES
from study.store import read_csv, write_csv
from study.testing.worst_case import worst_case_tables
from study.tuning.saved_models import ForTesting, read_model
from study.tuning.tasks import tasks_of

with running(snakemake) as params:
    if params.tasks:
        (task,) = tasks_of({"tasks": params.tasks}, snakemake.input.train, snakemake.input.test)
        trial = next(task.trials_at(max(task.counts), 0))
        model = read_model(snakemake.input.models[0], task.name_of(trial, task.method), ForTesting)
        tables = worst_case_tables(trial, task.sample.test_rows(trial)[0], task.method, model)
    else:
        folder = REFERENCES / params.reference / snakemake.wildcards.dataset / "worst_case"
        tables = {path.stem: read_csv(path) for path in folder.glob("*.csv")}
    for name, table in tables.items():
        write_csv(snakemake.output[name], table)
