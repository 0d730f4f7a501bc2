"""Run one measurement of the library on the trials of a block."""

import warnings
from importlib import import_module

from _job import running

from study.sampling.trials import HeldOutRows, read_trials
from study.store import write_json

# The fits are too many for their warnings to be of use. A measurement can still record them.
with running(snakemake) as params, warnings.catch_warnings(action="ignore"):
    measure = import_module(f"study.measurements.{snakemake.wildcards.measurement}").measure
    held_out = HeldOutRows(snakemake.input.test)
    rows = [
        {"dataset": snakemake.wildcards.dataset, "key": trial.key, **row}
        for trial in read_trials(snakemake.input.train, [params.size])
        for row in measure(trial, held_out.of(trial), params.options)
    ]
    write_json(snakemake.output.results, rows)
