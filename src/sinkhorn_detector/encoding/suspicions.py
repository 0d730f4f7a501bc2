"""Things in a table that give a quiet wrong answer: leaks, and columns in two units."""

import math
from collections.abc import Collection, Sequence

import numpy as np

from ..arrays import Array
from ..findings import Finding, InputWarning, LeakWarning, option
from ..text import listed, shown
from .columns import Column

# A column gives the class away if it errs on at most this share of each class, and noise would do
# so in fewer than one table of so many.
LEAK_ERROR = 0.02
LEAK_ODDS = 1000
MAX_LEAK_ROWS = 5000
# The share of a column's cells that must be filled in for it to count as a leak.
LEAST_KNOWN = 0.8
# A column is in two units if this share of its rows, and so many distinct values, lie on each side
# of a gap of this factor.
LEAST_SHARE_OF_UNIT = 0.05
LEAST_VALUES_OF_UNIT = 5
UNIT_GAP = 5.0


def numeric_columns(columns: Sequence[Column], rows: Array) -> tuple[Array, Array]:
    """Return the names and the values of the columns that are not categories."""
    widths = [column.width for column in columns]
    is_numeric = np.array([column.categories is None for column in columns])
    names = np.array([column.name for column in columns], object)[is_numeric]
    return names, rows if is_numeric.all() else rows[:, np.repeat(is_numeric, widths)]


def leak_findings(
    columns: Sequence[Column], rows: Array, labels: Array, exclude: Collection[str] = ()
) -> list[Finding]:
    """Report the columns of numbers that alone give the class away, apart from those excluded."""
    step = len(rows) // MAX_LEAK_ROWS + 1
    index = np.concatenate([np.flatnonzero(labels == k)[::step] for k in (0, 1)])
    rows = rows[index]
    labels = labels[index]
    counts = np.bincount(labels)
    if math.comb(len(rows), counts[0]) <= 2 * LEAK_ODDS * len(columns):
        return []
    names, values = numeric_columns(columns, rows)
    is_plain = _separates(values, labels) | _is_constant_in_one_class(values, labels)
    is_with_blanks = _separates_with_blanks(values, labels) & ~is_plain
    findings: list[Finding] = []
    if leaks := [name for name in names[is_plain] if name not in exclude]:
        message = (
            f"{listed(leaks)} alone gives the class away; if it is a copy of the label or a record "
            "number, the errors here are too good to be true"
        )
        findings.append(LeakWarning(message, leaks, f"leave it out with {option('ignore')}"))
    if leaks := [name for name in names[is_with_blanks] if name not in exclude]:
        message = (
            f"{listed(leaks)} alone gives the class away, by its values and its blanks together; "
            "if it was filled in once the class was known, it is a leak, and must be left out"
        )
        findings.append(LeakWarning(message, leaks))
    return findings


def _separates_with_blanks(values: Array, labels: Array) -> Array:
    """Return for each column whether it separates the classes once blanks count as extremes."""
    is_blank = np.isnan(values)
    # Where a class has only blanks, the warning about informative blanks says it better.
    has_values = (~is_blank[labels == 0]).any(axis=0) & (~is_blank[labels == 1]).any(axis=0)
    is_leak = np.zeros(values.shape[1], bool)
    for extreme in (-np.inf, np.inf) if is_blank.any() else ():
        is_leak |= _separates(np.where(is_blank, extreme, values), labels)
    return is_leak & has_values


def _is_constant_in_one_class(values: Array, labels: Array) -> Array:
    """Return for each column whether one class has a single value, which the other never has."""
    is_leak = np.zeros(values.shape[1], bool)
    for k in (0, 1):
        is_usual = values == np.sort(values[labels == k], axis=0)[np.sum(labels == k) // 2]
        in_this, in_other = (is_usual[labels == j].mean(axis=0) for j in (k, 1 - k))
        is_leak |= (in_this >= 1 - LEAK_ERROR) & (in_other <= LEAK_ERROR)
    return is_leak


def _separates(values: Array, labels: Array) -> Array:
    """Return for each column whether one threshold on it puts nearly every row in its class."""
    lows = []
    highs = []
    every_column = np.arange(values.shape[1])
    for k in (0, 1):
        # Blanks sort last, and a class with nothing else compares as False.
        ordered = np.sort(values[labels == k], axis=0)
        counts = np.sum(~np.isnan(ordered), axis=0)
        outliers = (LEAK_ERROR * counts).astype(int)
        lows.append(ordered[outliers, every_column])
        highs.append(ordered[counts - 1 - outliers, every_column])
    is_mostly_known = np.mean(~np.isnan(values), axis=0) >= LEAST_KNOWN
    return is_mostly_known & ((highs[0] < lows[1]) | (highs[1] < lows[0]))


def mixed_unit_findings(names: Array, values: Array, labels: Array) -> list[Finding]:
    """Report the columns that come in two sizes in both classes, as if in two units."""
    step = len(values) // MAX_LEAK_ROWS + 1
    values = values[::step]
    labels = labels[::step]
    least = max(LEAST_VALUES_OF_UNIT, int(LEAST_SHARE_OF_UNIT * len(values)))
    if len(values) < 2 * least:
        return []
    # Blanks, zeros and negative values sort last, and make no gap.
    ordered = np.sort(np.where(values > 0, values, np.nan), axis=0)
    has_gap = (ordered[least:] / UNIT_GAP > ordered[least - 1 : -1]).any(axis=0)
    findings: list[Finding] = []
    for name, cells in zip(names[has_gap], values[:, has_gap].T, strict=True):
        is_positive = cells > 0
        sizes = np.unique(cells[is_positive])
        is_large = cells > sizes[np.diff(np.log(sizes)).argmax()]
        parts = is_positive & ~is_large, is_large
        if all(
            part.sum() >= least
            and len(np.unique(cells[part])) >= LEAST_VALUES_OF_UNIT
            and min(part[labels == k].mean() for k in (0, 1)) >= LEAST_SHARE_OF_UNIT
            for part in parts
        ):
            small, large = (np.median(cells[part]) for part in parts)
            message = (
                f"{shown(name)} may be in two units: {is_large.mean():.0%} of its values are near "
                f"{large:.3g}, the others near {small:.3g}, and none between; if so, convert them"
            )
            findings.append(InputWarning(message, [name]))
    return findings
