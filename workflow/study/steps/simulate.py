"""Trying every guarantee on one kind of simulated data."""

from sinkhorn_detector.findings import silence

from ..audit.trials import measurements
from ..job import Job
from ..store import write_csv


def run(job: Job) -> None:
    with silence():
        write_csv(job.outputs["trials"], list(measurements(job.settings)))
