"""Give a verdict on each of the paper's claims."""

from _job import PLANNING, running

from study.claims import algorithms, experiments, propositions
from study.claims.results import Study
from study.claims.tables import verdict_tables
from study.store import read_csv, write_csv

with running(snakemake) as params:
    tables = {
        name: read_csv(path) for name, path in snakemake.input.items() if name not in PLANNING
    }
    study = Study(tables["errors"], tables["readings"], params.datasets)
    findings = list(experiments.findings(study))
    for experiment, judge in (algorithms.JUDGES | propositions.JUDGES).items():
        if experiment in tables:
            findings += judge(tables[experiment])
    for name, table in verdict_tables(findings).items():
        write_csv(snakemake.output[name], table)
