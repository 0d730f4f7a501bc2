"""Run one measurement of the library on the trials of a block."""

import warnings
from importlib import import_module

from _job import running

from study.sampling.base import planned_trials
from study.sampling.trials import Sample
from study.store import write_json

# The fits are too many for their warnings to be of use. A measurement can still record them.
with running(snakemake) as params, warnings.catch_warnings(action="ignore"):
    measure = import_module(f"study.measurements.{snakemake.wildcards.measurement}").measure
    sample = Sample(snakemake.input.train[0], snakemake.input.test[0])
    rows = [
        {"dataset": snakemake.wildcards.dataset, **row}
        for planned in planned_trials(params.job)
        for trial in sample.at(*planned)
        for row in measure(trial, sample.test_rows(trial), params.job["options"])
    ]
    write_json(snakemake.output.results, rows)
