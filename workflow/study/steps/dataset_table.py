"""Joining the results of one data set.

This waits for no other data set, so its table survives their failure.
"""

from collections import defaultdict
from pathlib import Path

from ..job import Job
from ..rates import RATES
from ..store import read_json, write_csv, write_json
from ..trials import Row


def run(job: Job) -> None:
    settings = job.settings
    tables: dict[str, list[Row]] = defaultdict(list)
    for path in map(Path, [*job.inputs["tested"], *job.inputs["evaluated"]]):
        wanted = settings["wanted"][f"{path.parts[-3]}/{path.stem}"]
        for name, rows in read_json(path).items():
            tables[name] += [
                {"dataset": settings["dataset"], **row}
                for row in rows
                if row["method"] in wanted["methods"] and row["key"] not in wanted["unwanted"]
            ]
    if not tables["errors"]:
        raise SystemExit(f"data set {settings['dataset']}: it is too small for any training size")
    tables["drift"] = [*_undrifted(tables["errors"], tables["drift"]), *tables["drift"]]
    comparisons = dict(settings["methods"])
    order = list(comparisons)
    for rows in tables.values():
        rows.sort(key=lambda row: (order.index(row["method"]), row["key"]))
        for row in rows:
            del row["key"]
    write_json(job.outputs["results"], tables | {"comparisons": comparisons})
    write_csv(job.outputs["errors"], tables["errors"])


def _undrifted(errors: list[Row], drift: list[Row]) -> list[Row]:
    """Return the clean errors of the trials that were drifted, as the start of each curve."""
    drifted = {(row["method"], *row["key"]) for row in drift}
    return [
        {name: row[name] for name in ("dataset", "key", "method", "trial")}
        | {"drift": "none", "level": 0.0}
        | {name: row[name] for name in RATES}
        for row in errors
        if (row["method"], *row["key"]) in drifted
    ]
