"""Run one suite of benchmarks."""

from importlib import import_module

from _job import running
from tqdm import tqdm

from study.store import write_csv

with running(snakemake) as params:
    suite = snakemake.wildcards.suite
    files = {name: list(paths) for name, paths in snakemake.input.items() if name != "wanted"}
    settings = {"seed": params.seed, **params.options}
    rows = import_module(f"study.benchmarks.{suite}").run(settings, files)
    write_csv(snakemake.output.table, list(tqdm(rows, suite, mininterval=30)))
