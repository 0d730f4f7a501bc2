"""Comparing a run's tables with a reference, apart from times.

Another processor rounds differently. That moves a score in its last digits, and now and then it
tips the choice of a grid point, which changes one trial by more.
"""

import json
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from ..rates import RATES
from ..store import read_csv
from . import Signatures

# The columns that name a row of errors.csv, where the protocol has them.
KEYS = ["dataset", "method", "train_size", "trial", "condition", "test_site"]
# For one data set and method, error rates may differ by this much on average.
MEAN_TOLERANCE = 0.01
# One row in so many may differ by more than this.
ROW_TOLERANCE = 0.05
ROWS_FOR_EACH_OUTLIER = 20
# These verdicts rest on times, which differ between machines.
TIMED_CLAIMS = ("figure1-time", "figure2-time")


@dataclass
class Comparison:
    compared_rows: int = 0
    differences: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


def compare(run: Path, reference: Path, signatures: Signatures) -> Comparison:
    """Compare the rows that both folders have, where the same settings lie behind them.

    ``signatures`` are the reference's, in the form that this release gives them.
    """
    result = Comparison()
    ours = _by_pair(json.loads((run / "manifest.json").read_text())["signatures"])
    theirs = _by_pair(signatures)
    errors, expected = (_errors_by_pair(folder) for folder in (run, reference))
    reasons: dict[tuple[str, str], list[str]] = {}
    for pair in {**errors, **expected}:
        if pair not in expected:
            reason = "not in the reference"
        elif pair not in ours:
            reason = "not in this run"
        elif ours[pair] != theirs.get(pair):
            reason = "other settings or data"
        elif pair not in errors:
            result.differences.append(f"{', '.join(pair)}: its rows are missing")
            continue
        else:
            reason = _compare_rows(pair, errors[pair], expected[pair], result)
        if reason:
            reasons.setdefault((pair[0], reason), []).append(pair[1])
    result.left_out = [f"{x}, {', '.join(names)}: {why}" for (x, why), names in reasons.items()]
    _compare_verdicts(run, reference, result)
    return result


def _by_pair(signatures: Signatures) -> dict[tuple[str, str], str]:
    return {(x, method): code for x, codes in signatures.items() for method, code in codes.items()}


def _errors_by_pair(folder: Path) -> dict[tuple[str, str], pd.DataFrame]:
    errors = read_csv(table_path(folder, "errors.csv"))
    keys = [key for key in KEYS if key in errors]
    pairs = errors.groupby(["dataset", "method"], sort=False)
    return {pair: rows.set_index(keys)[list(RATES)] for pair, rows in pairs}


def table_path(folder: Path, name: str) -> Path:
    """Return the path of a table.

    A run keeps its tables in a subfolder, and a reference beside its manifest.
    """
    return folder / "tables" / name if (folder / "tables").is_dir() else folder / name


def _compare_rows(
    pair: tuple[str, str], rows: pd.DataFrame, expected: pd.DataFrame, result: Comparison
) -> str:
    """Note any difference in the result, and return what was left out."""
    shared = rows.index.intersection(expected.index)
    gaps = (rows.loc[shared] - expected.loc[shared]).abs().max(axis=1, skipna=False).fillna(1)
    outliers = int((gaps > ROW_TOLERANCE).sum())
    result.compared_rows += len(shared)
    if gaps.mean() > MEAN_TOLERANCE or outliers > len(shared) // ROWS_FOR_EACH_OUTLIER:
        result.differences.append(
            f"{', '.join(pair)}: error rates differ by {gaps.mean():.3f} on average, and by more "
            f"than {ROW_TOLERANCE} in {outliers} of {len(shared)} rows"
        )
    unshared = len(rows) + len(expected) - 2 * len(shared)
    return f"{unshared} row(s) each of trials or sizes that only one side has" if unshared else ""


def _compare_verdicts(run: Path, reference: Path, result: Comparison) -> None:
    paths = [table_path(folder, "claims.csv") for folder in (run, reference)]
    if not all(path.exists() for path in paths):
        return
    configs = [json.loads((x / "manifest.json").read_text())["config"] for x in (run, reference)]
    if result.left_out or configs[0]["theory"] != configs[1]["theory"]:
        result.left_out.append("the verdicts, since they rest on other trials")
        return
    ours, theirs = (read_csv(path).set_index(["claim", "comparison"]) for path in paths)
    for (claim, comparison), expected in theirs.iterrows():
        found = ours.reindex([(claim, comparison)]).iloc[0]
        ends = ["low", "high"]
        # A verdict may tip when an end of its interval moves by a rounding error.
        has_barely_moved = 0 < (found[ends] - expected[ends]).abs().max() <= MEAN_TOLERANCE
        if claim in TIMED_CLAIMS or found["verdict"] == expected["verdict"] or has_barely_moved:
            continue
        change = f"{found['verdict']}, where the reference has {expected['verdict']}"
        result.differences.append(f"the claim {claim} ({comparison}): {change}")
