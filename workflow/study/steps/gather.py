"""Joining all data sets into the tidy tables, and summarising them."""

from importlib import import_module

import pandas as pd

from ..job import Job
from ..rates import RATES
from ..store import read_json, write_csv, write_json

# The columns of the tables that a study may leave empty.
COLUMNS = {
    "errors": [],
    "tuning": ["dataset", "method", "train_size", "trial", "max_error", "status", "chosen"],
    "drift": ["dataset", "method", "trial", "drift", "level", *RATES],
    "ball": ["dataset", "method", "trial", "epsilon", "radius", "budget", *RATES[:3]],
}


def run(job: Job) -> None:
    results = [read_json(path) for path in job.inputs["results"]]
    tables = {}
    for name, columns in COLUMNS.items():
        rows = [row for result in results for row in result.get(name, [])]
        tables[name] = pd.DataFrame(rows) if rows else pd.DataFrame(columns=columns)
    comparisons = {name: x for result in results for name, x in result["comparisons"].items()}
    settings = job.settings | {"comparisons": comparisons}
    tables |= import_module(job.settings["summary"]).summaries(tables, settings)
    for name in tables.keys() & job.outputs.keys():
        write_csv(job.outputs[name], tables[name])
    write_json(job.outputs["titles"], dict(job.settings["titles"]))
