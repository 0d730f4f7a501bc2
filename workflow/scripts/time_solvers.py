"""Run one suite of benchmarks."""

from importlib import import_module

from _job import running
from tqdm import tqdm

from study.store import write_csv

with running(snakemake) as params:
    suite = snakemake.wildcards.suite
    files = {name: list(paths) for name, paths in snakemake.input.items()}
    rows = import_module(f"study.benchmarks.{suite}").run(params.job, files)
    write_csv(snakemake.output.table, list(tqdm(rows, suite, mininterval=30)))
