"""A reference's rows, in the form of the results that jobs would have written."""

from collections import defaultdict
from functools import cache
from typing import Any

from ..committed import REFERENCES
from ..store import read_csv

Row = dict[str, Any]
TIMES = ("fit_seconds", "tune_seconds", "timed_seconds")


@cache
def _by_method(reference: str, table: str) -> dict[tuple[str, str, str], list[Row]]:
    """Return a table's rows by their data set, reading and method."""
    rows = defaultdict(list)
    for row in read_csv(REFERENCES / reference / f"{table}.csv").to_dict("records"):
        rows[row.pop("dataset"), row.pop("reading", ""), row["method"]].append(row)
    return rows


def reused_results(dataset: str, reading: str, wanted: dict[str, Any]) -> dict[str, list[Row]]:
    """Return the reused rows of each table.

    ``wanted`` has the "reference", the "trials" of each method by their kind, and whether the
    study "keeps_times", as it does only if it has none of its own to mix them with.
    """
    tables: dict[str, list[Row]] = defaultdict(list)
    for method, kinds in wanted["trials"].items():
        for kind, trials in kinds.items():
            sizes = {size for size, _ in trials}
            keys = set(map(tuple, trials))
            for name, source in _tables_of(kind, reading).items():
                for row in _by_method(wanted["reference"], source)[dataset, reading, method]:
                    # Only one size is tested further, and a size of 0 stands for half of a table.
                    size = max(sizes) if 0 in sizes or kind != "clean" else row["train_size"]
                    if (size, row["trial"]) in keys and _is_of_kind(row, kind):
                        flip = row["level"] if kind == "flipped" else 0.0
                        marks = {"key": [size, row["trial"], flip], "reused": True}
                        tables[name].append(_cleaned(row, wanted["keeps_times"]) | marks)
    return tables


def _tables_of(kind: str, reading: str) -> dict[str, str]:
    """Return the tables that a kind of trial has rows in, each with its name in the reference."""
    if kind == "clean":
        return {"errors": "readings"} if reading else {"errors": "errors", "tuning": "tuning"}
    name = "drift" if kind == "flipped" else kind
    return {name: name}


def _is_of_kind(row: Row, kind: str) -> bool:
    # The rows without drift are made again from the errors.
    return row.get("drift") != "none" and (row.get("drift") == "flip") == (kind == "flipped")


def _cleaned(row: Row, keeps_times: bool) -> Row:
    cleaned = {name: value for name, value in row.items() if name != "comparison"}
    if not keeps_times:
        cleaned |= {name: float("nan") for name in TIMES if name in row}
    if "status" in row and not isinstance(row["status"], str):
        cleaned["status"] = ""
    return cleaned
