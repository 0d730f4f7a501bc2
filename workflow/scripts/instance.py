"""Run a slow experiment on one random instance."""

from _job import running

from study.store import write_json
from study.theory import repeat

with running(snakemake) as params:
    write_json(snakemake.output.results, repeat(params.experiment, params.seed, params.numbers))
