"""Say what the finished study cost."""

from pathlib import Path

from _job import logger, running

from study.provenance.cost import cost_table

with running(snakemake) as params:
    logger.info(cost_table(Path(params.folder), params.jobs, snakemake.input.records))
