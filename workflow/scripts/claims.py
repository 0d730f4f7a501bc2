"""Give a verdict on each of the paper's claims."""

import pandas as pd
from _job import running

from study.claims import experiments, propositions
from study.claims.verdicts import COLUMNS
from study.store import read_csv, write_csv

with running(snakemake) as params:
    tables = {name: read_csv(path) for name, path in snakemake.input.items() if name != "wanted"}
    settings = {"specs": dict(params.specs), "test_rows": params.test_rows}
    findings = list(experiments.findings(tables.pop("errors"), settings))
    if tables:
        findings += propositions.findings(tables)
    write_csv(snakemake.output.claims, pd.DataFrame([x.row() for x in findings], columns=COLUMNS))
