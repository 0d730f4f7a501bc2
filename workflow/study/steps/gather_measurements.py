"""Joining one measurement's rows from every data set and block."""

from pathlib import Path

from ..job import Job
from ..store import read_json, write_csv


def run(job: Job) -> None:
    rows = []
    for path in map(Path, job.inputs["results"]):
        dataset, block = path.parts[-4:-2]
        unwanted = job.settings["unwanted"][f"{dataset}/{block}"]
        rows += [{"dataset": dataset} | x for x in read_json(path) if x["key"] not in unwanted]
    rows.sort(key=lambda row: (job.settings["datasets"].index(row["dataset"]), row["key"]))
    for row in rows:
        del row["key"]
    write_csv(job.outputs["table"], rows or {"dataset": []})
