"""Comparing a run's tables with a reference, apart from times.

Another processor rounds differently. That moves a score in its last digits, and now and then it
tips the choice of a grid point, which changes one trial by more. The tolerances come from
runs on three of OpenBLAS's kernels for x86 processors.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..store import read_csv
from ..summaries.selecting import rows_of
from ..theory import EXPERIMENTS
from .tables import SUMMARY_TABLES, Table, as_kept, table_path, trial_table
from .tipping import FURTHER_TESTS, tipped_trials, without_tipped
from .verdicts import changed_verdicts

Manifest = dict[str, Any]
Result = dict[str, Any]

# Half of a case's rows must agree to within their table's rounding and this share of their mean
# error. Training a network amplifies rounding, even where the same grid point is chosen.
AMPLIFIED_SHARE = 0.02
# On average they may differ by the rounding and this share.
TIPPED_SHARE = 0.25
# Rows that differ in these columns alone make one case.
WITHIN_A_CASE = ("trial", "test_site", "point", "level", "budget", "repeat")
# The columns of the experiments on random instances.
NAMING_IN_THEORY = ("repeat", "dataset", "series", "x", "epsilon", "radius", "draws")
MEASURED_IN_THEORY = ("y", "value", "sampled", "true", "at_home")


@dataclass
class Comparison:
    compared_rows: int = 0
    compared_tables: list[str] = field(default_factory=list)
    differences: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    tipped: pd.DataFrame = field(default_factory=pd.DataFrame)

    def excused_in(self, name: str) -> pd.DataFrame | None:
        """Return the trials whose rows this table must have, but whose values may differ."""
        tests_further = name.removesuffix("_summary") in FURTHER_TESTS
        return self.tipped if tests_further and len(self.tipped) else None


def compare(run: Path, reference: Path, ours: Manifest, theirs: Manifest) -> Comparison:
    """Compare all that both folders have the same settings behind, by their manifests."""
    result = Comparison()
    result.tipped = tipped_trials(as_kept(run, "errors"), as_kept(reference, "errors"))
    listed = dict.fromkeys(x["table"] for x in [*ours["results"], *theirs["results"]])
    is_whole: dict[str, bool] = defaultdict(lambda: True)
    for name in filter(trial_table, [*listed, "tuning"]):
        is_whole[name] = _compare_trials(name, (run, reference), (ours, theirs), result)
    has_the_theory = _compare_theory(run, reference, ours, theirs, result)
    for name, table in SUMMARY_TABLES.items():
        is_alike = is_whole["errors"] and is_whole[name.removesuffix("_summary")]
        if (
            is_alike
            and _sets_alike(name, ours, theirs)
            and _both_have(run, reference, name, result)
        ):
            _compare_summary(name, table, as_kept(run, name), as_kept(reference, name), result)
    judged_alike = is_whole["errors"] and is_whole["readings"] and has_the_theory
    judged_alike = judged_alike and _judged(ours) == _judged(theirs)
    # Release 0.5.0 had other claims, and other rules for them.
    judged_alike = judged_alike and not theirs.get("is_migrated")
    for name in ("claims", "claim_readings"):
        if not judged_alike and name == "claims" and _has_rows(run, name):
            result.left_out.append("the verdicts, since they rest on other trials or rules")
        if judged_alike and _both_have(run, reference, name, result):
            result.differences += changed_verdicts(as_kept(run, name), as_kept(reference, name))
    return result


def _has_rows(folder: Path, name: str) -> bool:
    return table_path(folder, name).exists() and not as_kept(folder, name).empty


def _both_have(run: Path, reference: Path, name: str, result: Comparison) -> bool:
    ours, theirs = (table_path(folder, name).exists() for folder in (run, reference))
    if ours and theirs:
        result.compared_tables.append(name)
    elif ours:
        result.differences.append(f"{name}.csv: the reference lacks it")
    return ours and theirs


def _sets_alike(name: str, ours: Manifest, theirs: Manifest) -> bool:
    """Return whether the keys that only this summary depends on are equal."""
    key = "compare_with" if name in ("differences", "ball_summary") else "sites"
    return ours["config"].get(key) == theirs["config"].get(key)


def _judged(manifest: Manifest) -> list:
    data, names = manifest["config"]["data"], manifest["config"]["datasets"]
    return [(name, data[name].get("error"), data[name].get("readings")) for name in names]


def _results_in(manifest: Manifest, table: str) -> dict[tuple, Result]:
    """Return the results that have rows in a table, by their labels."""
    table = "errors" if table == "tuning" else table
    found = (result for result in manifest["results"] if result["table"] == table)
    return {tuple(map(str, result["labels"].values())): result for result in found}


def _why_not_comparable(ours: Result | None, theirs: Result | None) -> str:
    if not ours or not theirs:
        return "not in the reference" if ours else "not in this run"
    if "reused_from" in ours:
        return "reused rows, which are never verified"
    if any(ours[name] != theirs[name] for name in ("settings", "data")):
        return "other settings or data"
    return ""


def _trial_rows(folder: Path, name: str) -> pd.DataFrame:
    if not table_path(folder, name).exists():
        return pd.DataFrame(columns=["dataset", "method"])
    return _with_points(as_kept(folder, name)) if name == "tuning" else as_kept(folder, name)


def _compare_trials(
    name: str, folders: tuple[Path, Path], manifests: tuple[Manifest, Manifest], result: Comparison
) -> bool:
    """Compare a table that has a row for each trial, and return whether nothing was left out."""
    table = trial_table(name)
    assert table is not None
    found, expected = (_trial_rows(folder, name) for folder in folders)
    ours, theirs = (_results_in(manifest, name) for manifest in manifests)
    place = "" if name == "errors" else f"{name}.csv, "
    excused = result.excused_in(name)
    unplanned = found.index
    reasons = defaultdict(list)
    for labels, planned in (theirs | ours).items():
        rows = rows_of(found, planned["labels"])
        if labels in ours:
            unplanned = unplanned.difference(rows.index)
        reason = _why_not_comparable(ours.get(labels), theirs.get(labels))
        if not reason:
            is_same = ours[labels]["trials"] == theirs[labels]["trials"]
            wanted = rows_of(expected, planned["labels"])
            compared, problems = _compare_rows(table, rows, wanted, excused, must_match=is_same)
            result.compared_rows += compared if name == "errors" else 0
            result.differences += [f"{place}{', '.join(labels)}: {x}" for x in problems]
            if compared and name not in result.compared_tables:
                result.compared_tables.append(name)
            if excused is not None and len(without_tipped(rows, excused)) < len(rows):
                what = "the values of trials that chose another grid point"
                result.left_out.append(f"{place}{', '.join(labels)}: {what}")
            reason = "" if is_same else "trials or sizes that only one side has"
        if reason:
            dataset, method, *others = labels
            reasons[" ".join([dataset, *others]), reason].append(method)
    for pair in found.loc[unplanned, ["dataset", "method"]].drop_duplicates().to_numpy():
        result.differences.append(f"{name}.csv, {', '.join(pair)}: its config has no such rows")
    for (dataset, reason), methods in reasons.items() if name != "tuning" else ():
        result.left_out.append(f"{place}{dataset}, {', '.join(methods)}: {reason}")
    return not reasons


def _with_points(tuning: pd.DataFrame) -> pd.DataFrame:
    return tuning.assign(point=tuning.groupby(["dataset", "method", "trial"]).cumcount())


def _compare_rows(
    table: Table,
    rows: pd.DataFrame,
    expected: pd.DataFrame,
    excused: pd.DataFrame | None,
    must_match: bool,
) -> tuple[int, list[str]]:
    """Return the number of rows that both sides have, and what is wrong with them."""
    if expected.empty:
        return 0, [f"{len(rows)} row(s) are extra"] if must_match and len(rows) else []
    keys = [key for key in table.keys if key in rows and key in expected]
    values = [value for value in table.values if value in expected]
    problems = []
    for side, where in ((rows, "there"), (expected, "in the reference")):
        if repeated := int(side.duplicated(keys).sum()):
            problems.append(f"{repeated} row(s) are {where} twice")
    rows = rows.drop_duplicates(keys).reindex(columns=[*keys, *values])
    both = expected.merge(rows, "outer", keys, suffixes=("", "_found"), indicator="side")
    for side, word in (("left_only", "missing"), ("right_only", "extra")) if must_match else ():
        if count := int((both["side"] == side).sum()):
            problems.append(f"{count} row(s) are {word}")
    both = both[both["side"] == "both"]
    if excused is not None:
        both = without_tipped(both, excused)
    wanted = both[values].to_numpy(float)
    found = both[[f"{value}_found" for value in values]].to_numpy(float)
    gaps = np.where(np.isnan(wanted) & np.isnan(found), 0, np.abs(found - wanted))
    # A difference between methods is as uncertain as its interval, however near 0 it is.
    sizes = np.abs(both.reindex(columns=[*values, "difference_interval"]).to_numpy(float))
    measured = both[keys].assign(
        gap=np.nan_to_num(gaps, nan=1).max(axis=1), size=np.nan_to_num(sizes).max(axis=1)
    )
    return len(both), problems + _cases_that_differ(measured, table)


def _cases_that_differ(measured: pd.DataFrame, table: Table) -> list[str]:
    """Judge each case on its own. ``measured`` has each row's keys, its "gap" and its "size"."""
    is_summary = "trial" not in table.keys
    keys = [key for key in measured if key not in (*WITHIN_A_CASE, "gap", "size")]
    cases = measured.groupby(keys, dropna=False, sort=False)
    means = cases[["gap", "size"]].mean()
    is_off = means["gap"] > table.rounding + TIPPED_SHARE * means["size"]
    if not is_summary:
        medians = cases["gap"].quantile(0.5, interpolation="lower")
        is_off |= medians > table.rounding + AMPLIFIED_SHARE * means["size"] + 1e-9
    problems = []
    for case in means[is_off].reset_index().to_dict("records"):
        named = keys if is_summary else [x for x in keys if x not in ("dataset", "method")]
        where = ", ".join(f"{key} {case[key]}" for key in named) or "all rows"
        problems.append(f"at {where}, values near {case['size']:.3f} differ by {case['gap']:.3f}")
    return problems


def _compare_summary(
    name: str, table: Table, ours: pd.DataFrame, theirs: pd.DataFrame, result: Comparison
) -> None:
    _, problems = _compare_rows(table, ours, theirs, result.excused_in(name), must_match=True)
    result.differences += [f"{name}.csv: {problem}" for problem in problems]


def _compare_theory(
    run: Path, reference: Path, ours: Manifest, theirs: Manifest, result: Comparison
) -> bool:
    """Compare the experiments on random instances, and return whether both have the same ones."""
    is_whole = True
    for name, experiment in EXPERIMENTS.items():
        table = f"theory/{name}"
        mine, other = (_results_in(manifest, table).get(()) for manifest in (ours, theirs))
        if (
            not (mine and other)
            or _why_not_comparable(mine, other)
            or mine["trials"] != other["trials"]
        ):
            is_whole = is_whole and not (mine or other)
        elif not experiment.is_timed and _both_have(run, reference, table, result):
            found, expected = (read_csv(table_path(x, table)) for x in (run, reference))
            values = tuple(x for x in expected if x in MEASURED_IN_THEORY)
            keys = tuple(x for x in expected if x in NAMING_IN_THEORY)
            _compare_summary(table, Table(keys, values), found, expected, result)
    return is_whole
