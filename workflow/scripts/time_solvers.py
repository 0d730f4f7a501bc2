from importlib import import_module

import job
from tqdm import tqdm

from study.store import write_csv

settings = job.start(snakemake)
suite = import_module(f"study.benchmarks.{snakemake.wildcards.suite}")
rows = suite.run(settings, {source: list(files) for source, files in snakemake.input.items()})
write_csv(snakemake.output.table, list(tqdm(rows, snakemake.wildcards.suite, mininterval=30)))
