"""The tidy tables that a reference keeps, and how each is compared."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ..rates import RATES
from ..store import read_csv


class Table(NamedTuple):
    # The columns that name a row, where the protocol has them.
    keys: tuple[str, ...]
    values: tuple[str, ...]
    # Rounding may move any value by this much, even one that is near 0.
    rounding: float = 0.002


CASE = ("dataset", "reading", "method", "train_size", "condition")
TRIAL_TABLES = {
    "errors": Table((*CASE, "trial", "test_site"), RATES),
    "readings": Table((*CASE, "trial"), RATES),
    "tuning": Table((*CASE, "trial", "point"), ("max_error",)),
    # Drift is measured on 150 rows a class, so one row that changes sides moves a rate by 0.007.
    "drift": Table((*CASE, "drift", "level", "trial"), RATES, 0.007),
    "ball": Table((*CASE, "budget", "trial"), RATES[:3]),
}
SUMMARY_TABLES = {
    "summary": Table((*CASE, "per_class"), ("max_error", "overall_error")),
    "differences": Table((*CASE, "minus"), ("difference",)),
    "drift_summary": Table(CASE, ("max_error",)),
    "ball_summary": Table((*CASE, "budget"), ("max_error",)),
    "comparison": Table((*CASE, "per_class"), ("max_error", "auc")),
    "guarantees_summary": Table(("part", "method", "delta", "alpha"), ("type1", "power", "excess")),
    "refining_summary": Table(("features",), ("certificate_after", "max_error_after")),
    "adaptation_summary": Table(("given", "case", "method"), ("max_error",)),
}
# The columns of a tuning table that its figure shows.
GRID_COLUMNS = ["epsilon", "epsilon_h2", "radius", "radius_h2", "margin", "features"]
GRID_COLUMNS += ["feature_scale", "draws", "n_features"]
SOLVED_COLUMNS = ["objective", "lower_bound", "risk", "seconds"]


def trial_table(name: str) -> Table | None:
    """Return how a table with a row for each trial is compared, or None if it is no such table."""
    is_a_sweep = name.startswith("sweep_") and not name.endswith("_summary")
    return TRIAL_TABLES["errors"] if is_a_sweep else TRIAL_TABLES.get(name)


def table_path(folder: Path, name: str) -> Path:
    """Return the path of a table.

    A run keeps its tables in a subfolder, and a reference beside its manifest.
    """
    inner = folder / "tables" if (folder / "tables").is_dir() else folder
    return inner / f"{name}.csv"


def as_kept(folder: Path, name: str) -> pd.DataFrame:
    """Read a table, and leave out what would make a reference take many megabytes."""
    table = read_csv(table_path(folder, name))
    if name == "tuning":
        return _on_the_papers_grid(table)
    if name == "errors" and "condition" in table:
        return table[[*(key for key in TRIAL_TABLES[name].keys if key in table), *RATES]].round(4)
    return table


def _on_the_papers_grid(tuning: pd.DataFrame) -> pd.DataFrame:
    """Keep the paper's grid, at each data set's largest training size."""
    columns = ["dataset", "method", "train_size", "trial", "max_error", "status", "chosen"]
    columns += [*SOLVED_COLUMNS, *GRID_COLUMNS, *(["reused"] if "reused" in tuning else [])]
    largest = tuning.groupby("dataset")["train_size"].transform("max")
    tuning = tuning[tuning["train_size"] == largest]
    return tuning.reindex(columns=columns).dropna(subset="epsilon_h2")
