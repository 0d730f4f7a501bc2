"""Joining the results of many jobs, and any reused ones, into tidy tables."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import pandas as pd

from ..committed import REFERENCES
from ..rates import RATES
from ..store import read_csv, read_json
from .selecting import rows_of

Row = dict[str, Any]
Tables = dict[str, list[Row]]
# The first columns of each table, which it has even where a study leaves it empty.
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


def tidy_tables(
    results: Iterable[Row], outputs: Sequence[str], timings: Sequence[str] = ()
) -> dict[str, pd.DataFrame]:
    """Return the tables of these results, in their order.

    ``study.planning.tables.to_join`` describes a result, and ``outputs`` has its jobs' files.
    """
    read_output = cache(read_json)
    seconds = {
        (row["dataset"], row["method"], *row["key"]): row["seconds"]
        for path in timings
        for row in read_json(path)
    }
    tables: Tables = defaultdict(list, {name: [] for name in COLUMNS})
    for result in results:
        if result["reused_from"]:
            found = _reused(result)
        else:
            parts = [read_output(outputs[file])[place] for file, place in result["parts"]]
            found = _computed(result, parts, seconds)
        mark = {"reused": bool(result["reused_from"])} if result["is_marked"] else {}
        for name, rows in found.items():
            tables[name] += [row | mark for row in rows]
    return {name: _frame(name, rows) for name, rows in tables.items()}


def _frame(name: str, rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    wanted = COLUMNS.get(name, [])
    if name == "readings":
        return table.reindex(columns=[*wanted, *table.columns.intersection(["reused"])])
    if name in ("drift", "ball"):
        return table.reindex(columns=list(dict.fromkeys([*wanted, *table])))
    return table if rows else pd.DataFrame(columns=wanted or ["dataset", "method", "trial"])


def _computed(result: Row, parts: list[Tables], seconds: dict[tuple, float]) -> Tables:
    table, labels = result["table"], result["labels"]
    # A case's own errors go to the table that its result names. Only one grid's scores are kept.
    own = table if table in parts[0] else "errors"
    sources = {table: own, "tuning": "tuning"} if table == "errors" else {table: own}
    names = {name: labels[name] for name in ("dataset", "method")}
    found = {}
    for name, source in sources.items():
        rows = sorted(
            (row for part in parts for row in part.get(source, ())), key=lambda row: row["key"]
        )
        if name == "errors" and any(key[0] == names["dataset"] for key in seconds):
            for row in rows:
                row["timed_seconds"] = seconds.get((*names.values(), *row["key"]))
        found[name] = [names | {x: row[x] for x in row if x != "key"} | labels for row in rows]
    if own == "errors" and not found[table]:
        raise SystemExit(f"data set {names['dataset']}: it is too small for any training size")
    return found


@cache
def _committed(reference: str, table: str) -> pd.DataFrame:
    return read_csv(REFERENCES / reference / f"{table}.csv").drop(
        columns="comparison", errors="ignore"
    )


def _reused(result: Row) -> Tables:
    found = {}
    for name in ("errors", "tuning") if result["table"] == "errors" else (result["table"],):
        rows = rows_of(_committed(result["reused_from"], name), result["labels"])
        if name == "drift":
            # The rows without drift are made again from the errors.
            rows = rows[rows["drift"] != "none"]
        if name == result["table"] and rows.empty:
            labels = ", ".join(map(str, result["labels"].values()))
            raise SystemExit(
                f"The reference's {name}.csv lacks {labels}, which its manifest lists."
            )
        if not result["keeps_times"]:
            rows = rows.assign(**{x: None for x in rows if x.endswith("seconds")})
        found[name] = rows.fillna({"status": ""}).to_dict("records")
    return found
