"""Write each data set's sizes, and the radius at which its balls overlap, for Table 2."""

from _job import running

from study.store import write_csv
from study.summaries.datasets import described

with running(snakemake) as params:
    blocks = zip(snakemake.input.train, snakemake.input.test, strict=True)
    write_csv(snakemake.output.sizes, list(described(params.datasets, blocks)))
