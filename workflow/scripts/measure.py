from importlib import import_module

import job

from sinkhorn_detector.notes import silence
from study.store import write_csv

settings = job.start(snakemake)
with silence():
    rows = list(import_module(settings["job"]).measurements(settings, *snakemake.input))
write_csv(snakemake.output.errors, rows or {"dataset": []})
