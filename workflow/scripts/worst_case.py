"""Compute the worst-case distributions of the first trial's detector, or reuse them."""

from _job import running

from study.committed import REFERENCES
from study.sampling.trials import HeldOutRows, read_trials
from study.store import read_csv, write_csv
from study.testing.worst_case import worst_case_tables
from study.tuning.saved_models import ForTesting, read_model

with running(snakemake) as params:
    if params.reference:
        folder = REFERENCES / params.reference / snakemake.wildcards.dataset / "worst_case"
        tables = {path.stem: read_csv(path) for path in folder.glob("*.csv")}
    else:
        trials = read_trials(snakemake.input.train[0], [params.size])
        trial = next(trials)
        test = HeldOutRows(snakemake.input.test[0]).of(trial)[0]
        model = read_model(snakemake.input.models[0], trial, ForTesting)
        tables = worst_case_tables(trial, test, params.method, model)
    for name, table in tables.items():
        write_csv(snakemake.output[name], table)
