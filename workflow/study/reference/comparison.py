"""Comparing a run's tables with a reference, apart from times.

Another processor rounds differently. That moves a score in its last digits, and now and then it
tips the choice of a grid point, which changes one trial by more. docs/workflow.md gives the runs
that the tolerances were set from.
"""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..store import read_csv
from ..theory import EXPERIMENTS
from .tables import SUMMARY_TABLES, TRIAL_TABLES, Table, as_kept, table_path
from .tipping import FURTHER_TESTS, tipped_trials, without_tipped
from .verdicts import changed_verdicts

Manifest = dict[str, Any]

# Half of a case's rows must agree to within their table's rounding and this share of their mean
# error. Training a network amplifies rounding, even where the same grid point is chosen.
AMPLIFIED_SHARE = 0.02
# On average they may differ by the rounding and this share.
TIPPED_SHARE = 0.25
# Rows that differ in these columns alone make one case.
WITHIN_A_CASE = ("trial", "test_site", "point", "level", "budget", "repeat")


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


def compare(run: Path, reference: Path, recorded: Manifest) -> Comparison:
    """Compare all that both folders have the same settings behind.

    ``recorded`` has the reference's "signatures" and "coverage", in this release's form.
    """
    result = Comparison()
    ours = json.loads((run / "manifest.json").read_text())
    theirs = json.loads((reference / "manifest.json").read_text()) | recorded
    result.tipped = tipped_trials(as_kept(run, "errors"), as_kept(reference, "errors"))
    is_whole = {}
    for name in TRIAL_TABLES:
        if _both_have(run, reference, name, result):
            tables = as_kept(run, name), as_kept(reference, name)
            is_whole[name] = _compare_trials(name, *tables, ours, theirs, result)
    has_the_theory = _compare_theory(run, reference, ours, theirs, result)
    same_errors = is_whole.get("errors", False)
    for name, table in SUMMARY_TABLES.items():
        source = name.removesuffix("_summary")
        is_alike = same_errors and is_whole.get(source, True) and _sets_alike(name, ours, theirs)
        if is_alike and _both_have(run, reference, name, result):
            _compare_summary(name, table, as_kept(run, name), as_kept(reference, name), result)
    judged_alike = same_errors and is_whole.get("readings", False) and has_the_theory
    judged_alike = judged_alike and _judged(ours) == _judged(theirs)
    for name in ("claims", "claim_readings"):
        if not judged_alike and name == "claims" and table_path(run, name).exists():
            result.left_out.append("the verdicts, since they rest on other trials")
        if judged_alike and _both_have(run, reference, name, result):
            result.differences += changed_verdicts(as_kept(run, name), as_kept(reference, name))
    return result


def _both_have(run: Path, reference: Path, name: str, result: Comparison) -> bool:
    ours, theirs = (table_path(folder, name).exists() for folder in (run, reference))
    if ours and theirs:
        result.compared_tables.append(name)
    elif ours and name != "tuning":
        result.left_out.append(f"{name}.csv, which the reference does not have")
    return ours and theirs


def _sets_alike(name: str, ours: Manifest, theirs: Manifest) -> bool:
    """Return whether the keys that only this summary depends on are equal."""
    key = "compare_with" if name in ("differences", "ball_summary") else "sites"
    return ours["config"].get(key) == theirs["config"].get(key)


def _judged(manifest: Manifest) -> list:
    data = manifest["config"]["data"]
    return [(name, data[name].get("error"), data[name].get("readings")) for name in data]


def _by_pair(rows: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    datasets = rows["dataset"]
    if len(rows) and "reading" in rows:
        datasets = datasets + "." + rows["reading"]
    return dict(list(rows.groupby([datasets, "method"], sort=False)))


def _planned(manifest: Manifest, pair: tuple[str, str], kinds: tuple[str, ...]) -> dict | None:
    """Return the settings and the trials of these kinds, or None if the manifest has neither."""
    covered = manifest["coverage"].get(pair[0], {})
    if pair[1] not in covered.get("methods", {}):
        return None
    trials = covered["methods"][pair[1]]["trials"]
    return {kind: (covered["kinds"][kind], trials[kind]) for kind in kinds if kind in trials}


def _compare_trials(
    name: str,
    ours: pd.DataFrame,
    theirs: pd.DataFrame,
    our_manifest: Manifest,
    their_manifest: Manifest,
    result: Comparison,
) -> bool:
    """Compare a table that has a row for each trial, and return whether nothing was left out."""
    table = TRIAL_TABLES[name]
    manifests = our_manifest, their_manifest
    reused = {(row["dataset"], row["method"]) for row in our_manifest.get("reused", ())}
    if "reused" in ours:
        ours = ours[ours["reused"].ne(True)]
    sides = [_by_pair(_with_points(rows) if name == "tuning" else rows) for rows in (ours, theirs)]
    reasons = defaultdict(list)
    for pair in sides[0] | sides[1]:
        rows, expected = sides[0].get(pair, ours[:0]), sides[1].get(pair, theirs[:0])
        signatures = [x["signatures"].get(pair[0], {}).get(pair[1]) for x in manifests]
        plans = [_planned(manifest, pair, table.kinds) for manifest in manifests]
        settings = [{kind: x[0] for kind, x in (plan or {}).items()} for plan in plans]
        reason = ""
        if len(rows) and not plans[0]:
            result.differences.append(f"{name}.csv, {', '.join(pair)}: its config has no such rows")
        elif signatures[1] is None or plans[1] == {}:
            reason = "not in the reference"
        elif not plans[0]:
            reason = "not in this run"
        elif signatures[0] != signatures[1] or (plans[1] and settings[0] != settings[1]):
            reason = "other settings or data"
        else:
            is_same = plans[0] == plans[1] and pair not in reused
            excused = result.excused_in(name)
            compared, problems = _compare_rows(table, rows, expected, excused, must_match=is_same)
            result.compared_rows += compared if name == "errors" else 0
            place = "" if name == "errors" else f"{name}.csv, "
            result.differences += [f"{place}{', '.join(pair)}: {x}" for x in problems]
            if excused is not None and len(without_tipped(rows, excused)) < len(rows):
                what = "the values of trials that chose another grid point"
                result.left_out.append(f"{place}{', '.join(pair)}: {what}")
            if pair in reused:
                reason = "reused rows, which are never verified"
            elif not is_same:
                reason = "trials or sizes that only one side has"
        if reason:
            reasons[pair[0], reason].append(pair[1])
    place = "" if name == "errors" else f"{name}.csv, "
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
    keys = [key for key in table.keys if key in rows and key in expected]
    values = [value for value in table.values if value in expected]
    problems = []
    if repeated := int(rows.duplicated(keys).sum()):
        problems.append(f"{repeated} row(s) are there twice")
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
    is_summary = not table.kinds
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
    if len(ours) or len(theirs):
        _, problems = _compare_rows(table, ours, theirs, result.excused_in(name), must_match=True)
        result.differences += [f"{name}.csv: {problem}" for problem in problems]


def _compare_theory(
    run: Path, reference: Path, ours: Manifest, theirs: Manifest, result: Comparison
) -> bool:
    """Compare the experiments on random instances, and return whether both have the same ones."""
    is_alike = all(ours["config"][key] == theirs["config"][key] for key in ("seed", "theory"))
    if not is_alike or ours.get("reused_experiments"):
        return False
    for name, experiment in EXPERIMENTS.items():
        table = f"theory/{name}"
        if not experiment.is_timed and _both_have(run, reference, table, result):
            found, expected = (read_csv(table_path(x, table)) for x in (run, reference))
            values = tuple(x for x in ("y", "sampled", "true", "at_home") if x in expected)
            keys = tuple(x for x in expected if x not in (*values, "status", "truth"))
            _compare_summary(table, Table(keys, values), found, expected, result)
    return True
