"""Joining the results of many jobs into tidy tables."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from ..rates import RATES

Row = dict[str, Any]
Tables = dict[str, list[Row]]

# The columns of the tables that a study may leave empty.
COLUMNS = {
    "errors": ["dataset", "method", "train_size", "trial", *RATES, "status", "test_size"],
    "readings": [
        "dataset",
        "reading",
        "method",
        "train_size",
        "trial",
        *RATES,
        "status",
        "test_size",
    ],
    "tuning": ["dataset", "method", "train_size", "trial", "max_error", "status", "chosen"],
    "drift": ["dataset", "method", "trial", "drift", "level", *RATES],
    "ball": ["dataset", "method", "trial", "epsilon", "radius", "budget", *RATES[:3]],
}


def one_dataset(dataset: str, methods: list[str], results: Iterable[Tables]) -> Tables:
    """Join the results of one data set's jobs, in the order of its methods and trials."""
    tables: Tables = defaultdict(list)
    for result in results:
        for name, rows in result.items():
            tables[name] += [{"dataset": dataset, **row} for row in rows]
    if not tables["errors"]:
        raise SystemExit(f"data set {dataset}: it is too small for any training size")
    tables.pop("choices", None)
    times = {(row["method"], *row["key"]): row["seconds"] for row in tables.pop("times", [])}
    for row in tables["errors"] if times else ():
        row["timed_seconds"] = times.get((row["method"], *row["key"]))
    tables["drift"] = [*_undrifted(tables["errors"], tables["drift"]), *tables["drift"]]
    for rows in tables.values():
        rows.sort(key=lambda row: (methods.index(row["method"]), row["key"]))
        for row in rows:
            del row["key"]
    return tables


def of_a_reading(tables: Tables, reading: str) -> Tables:
    """Return a reading's errors as a table of their own, so that no summary mixes them in."""
    rows = [row | {"reading": reading} for row in tables["errors"]]
    columns = [*COLUMNS["readings"], "reused"]
    return {"readings": [{name: row[name] for name in columns if name in row} for row in rows]}


def _undrifted(errors: list[Row], drift: list[Row]) -> list[Row]:
    """Return the clean errors of the trials that were drifted, as the start of each curve."""
    drifted = {(row["method"], *row["key"]) for row in drift}
    return [
        {name: row[name] for name in ("dataset", "key", "method", "trial")}
        | {"drift": "none", "level": 0.0}
        | {name: row[name] for name in (*RATES, "reused") if name in row}
        for row in errors
        if (row["method"], *row["key"]) in drifted
    ]


def one_measurement(datasets: list[str], results: Iterable[list[Row]]) -> list[Row]:
    """Join one measurement's rows, in the order of the data sets and trials."""
    rows = [row for result in results for row in result]
    rows.sort(key=lambda row: (datasets.index(row["dataset"]), row["key"]))
    for row in rows:
        del row["key"]
    return rows
