"""Draw the training and test rows of a block of trials."""

from importlib import import_module

from _job import running

from study.provenance.content import refuse_changed_data
from study.sampling.blocks import write_trials

with running(snakemake) as params:
    job = params.job
    draws = import_module(job["sampling"]).draws(job, list(snakemake.input.raw))
    try:
        write_trials(draws, snakemake.output.train, snakemake.output.test)
    except ValueError as error:
        raise SystemExit(f"data set {job['dataset']}: {error}") from None
    refuse_changed_data(job["files"])
