"""Giving a verdict on each of the paper's claims."""

import pandas as pd

from ..claims import experiments, propositions
from ..claims.verdicts import COLUMNS
from ..job import Job
from ..store import read_csv, write_csv


def run(job: Job) -> None:
    tables = {name: read_csv(path) for name, path in job.inputs.items()}
    findings = list(experiments.findings(tables.pop("errors"), job.settings))
    if tables:
        findings += propositions.findings(tables)
    rows = [finding.row() for finding in findings]
    write_csv(job.outputs["claims"], pd.DataFrame(rows, columns=COLUMNS))
