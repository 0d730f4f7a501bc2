"""Measuring one of the paper's propositions."""

from ..job import Job
from ..store import write_csv
from ..theory import repeat


def run(job: Job) -> None:
    write_csv(job.outputs["table"], repeat(job.settings))
