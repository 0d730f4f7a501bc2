"""Judging whether each guarantee was kept in the simulations."""

import pandas as pd

from ..audit.verdict import judged
from ..job import Job
from ..store import write_csv


def run(job: Job) -> None:
    trials = pd.concat(map(pd.read_csv, job.inputs["trials"]))
    write_csv(job.outputs["cells"], judged(trials))
