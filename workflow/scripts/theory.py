"""Run one experiment on random instances."""

from _job import running

from study.store import write_json
from study.theory import repeat

with running(snakemake) as params:
    job = params.job
    write_json(snakemake.output.results, repeat(job["experiment"], job["seed"], job["numbers"]))
