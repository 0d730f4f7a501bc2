"""Running one measurement of the library on the trials of a block."""

import warnings
from importlib import import_module

from ..job import Job
from ..store import write_json
from ..trials import HeldOutRows, read_trials


def run(job: Job) -> None:
    settings = job.settings
    measurement = import_module(f"study.measurements.{settings['measurement']}")
    held_out = HeldOutRows(job.inputs["test"])
    results = []
    # The fits are too many for their warnings to be of use. A measurement can still record them.
    with warnings.catch_warnings(action="ignore"):
        for trial in read_trials(job.inputs["train"]):
            if trial.size == settings["per_class"]:
                found = measurement.measure(trial, held_out.of(trial), settings)
                results += [{"key": trial.key, **row} for row in found]
    write_json(job.outputs["results"], results)
