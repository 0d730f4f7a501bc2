"""Try every guarantee on one kind of simulated data."""

from _job import running

from sinkhorn_detector.findings import silence
from study.audit.trials import measurements
from study.store import write_csv

with running(snakemake) as params, silence():
    write_csv(snakemake.output.trials, list(measurements(params.job)))
