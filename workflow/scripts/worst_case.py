"""Compute the worst-case distributions of the first trial's detector."""

from _job import running

from study.sampling.trials import HeldOutRows, read_trials
from study.store import write_csv
from study.testing.worst_case import worst_case_tables
from study.tuning.saved_models import ForTesting, read_model

with running(snakemake) as params:
    trials = read_trials(snakemake.input.train, [params.size])
    trial = next(trials)
    test = HeldOutRows(snakemake.input.test).of(trial)[0]
    model = read_model(snakemake.input.models, trial, ForTesting)
    for name, table in worst_case_tables(trial, test, params.method, model).items():
        write_csv(snakemake.output[name], table)
