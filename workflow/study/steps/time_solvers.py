"""Running one suite of benchmarks."""

from importlib import import_module

from tqdm import tqdm

from ..job import Job
from ..store import write_csv


def run(job: Job) -> None:
    name = job.settings["suite"]
    files = {source: list(paths) for source, paths in job.inputs.items()}
    rows = import_module(f"study.benchmarks.{name}").run(job.settings, files)
    write_csv(job.outputs["table"], list(tqdm(rows, name, mininterval=30)))
