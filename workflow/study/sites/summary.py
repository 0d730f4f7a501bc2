"""Comparing methods over tables. Each table counts once, however many sites and trials it has."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..methods import METHODS
from ..protocol.summary import half_width, in_order
from ..store import write_csv, write_json

CASE = ["condition", "per_class"]
MEASURES = ["type1", "type2", "max_error", "auc", "fit_seconds"]
# Mean errors closer than this are a tie.
TIE = 0.005
TOLD = {name for name, method in METHODS.items() if method.knows_noise}


def joined(paths: Sequence[str]) -> pd.DataFrame:
    text = dict.fromkeys(("dataset", "site", "test_site"), "str")
    parts = [pd.read_csv(path, dtype=text, keep_default_na=False, na_values="") for path in paths]
    return pd.concat([part for part in parts if len(part)] or parts, ignore_index=True)


def compare(means: pd.DataFrame, ours: str | None) -> pd.DataFrame:
    """One condition and size: paired differences from ``ours``, ranks, and our wins and losses."""
    errors = means.pivot(index="dataset", columns="method", values="max_error")
    table = means.groupby("method", sort=False)[MEASURES].mean()
    table["tables"], table["mean_rank"] = errors.count(), errors.rank(axis=1).mean()
    differences = errors.sub(errors.get(ours, np.nan), axis=0)
    table["difference"] = differences.mean()
    table["difference_interval"] = differences.apply(lambda own: half_width(own.dropna()))
    table["our_wins"], table["our_losses"] = (differences > TIE).sum(), (differences < -TIE).sum()
    return table.assign(ours=ours).reset_index()


def write_tables(settings: dict[str, Any], paths: list[str], outputs: dict[str, str]) -> None:
    errors = in_order(joined(paths), settings)
    means = errors.groupby(["dataset", "method", *CASE], sort=False, as_index=False)[
        MEASURES
    ].mean()
    comparisons = []
    for (condition, size), own in means.groupby(CASE, sort=False):
        ours = [name for name in own["method"].unique() if name in ("auto", "auto-drift")]
        # Under noise, we are told the noise as the references are.
        first = max(ours, key=lambda name: name in TOLD, default=None)
        comparisons.append(compare(own, first).assign(condition=condition, per_class=size))
        if first == "auto-drift":
            untold = own[[name not in TOLD for name in own["method"]]]
            facts = {"condition": "undeclared noise", "per_class": size}
            comparisons += [compare(untold, "auto").assign(**facts)] if "auto" in ours else []
    write_csv(outputs["errors"], errors)
    write_csv(outputs["summary"], means)
    write_csv(outputs["comparison"], pd.concat(comparisons))
    write_json(outputs["titles"], dict(settings["titles"]))
