"""From the results of jobs, and any reused rows, to tidy tables."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..store import read_json
from .joining import COLUMNS, Tables, of_a_reading, one_dataset
from .reusing import reused_results


def joined(part: dict[str, Any], paths: Iterable[str]) -> Tables:
    """Join one data set's results. ``part`` has its "dataset", "reading", "methods", "reused"."""
    results = list(map(read_json, paths))
    if part["reused"]:
        for rows in (rows for result in results for rows in result.values()):
            for row in rows:
                row["reused"] = False
        results.append(reused_results(part["dataset"], part["reading"], part["reused"]))
    return one_dataset(part["dataset"], part["methods"], results)


def tidy_tables(results: Iterable[Tables], readings: Iterable[str]) -> dict[str, pd.DataFrame]:
    """Join the data sets. Each comes with the name of its reading, if it is not the main one."""
    parts = [
        of_a_reading(tables, reading) if reading else tables
        for tables, reading in zip(results, readings, strict=True)
    ]
    tidy = {}
    # A user's own measure has a table that only its results name.
    for name in dict.fromkeys([*COLUMNS, *(name for part in parts for name in part)]):
        rows = [row for part in parts for row in part.get(name, [])]
        tidy[name] = pd.DataFrame(rows) if rows else pd.DataFrame(columns=COLUMNS.get(name))
    return tidy
