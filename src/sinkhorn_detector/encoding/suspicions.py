"""Things in a table that give a quiet wrong answer: leaks, and codes for missing values."""

import math
import re
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ..arrays import Array
from ..findings import Finding, InputWarning, LeakWarning, option, worded
from ..text import listed, number_text, shown
from .columns import Column

# A column gives the class away if it errs on at most this share of each class, and noise would do
# so in fewer than one table of so many.
LEAK_ERROR = 0.02
LEAK_ODDS = 1000
MAX_LEAK_ROWS = 5000
# The share of a column's cells that must be filled in for it to count as a leak.
LEAST_KNOWN = 0.8
_CODE = re.compile(r"-?(9{2,}(\.9+)?|9{2,}[78]|8{3,}|7{3,})|-[19]")
# A code lies this many ranges of the other values away from them.
CODE_GAP = 1.0


def _numeric_columns(columns: Sequence[Column], rows: Array) -> tuple[Array, Array]:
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
    names, values = _numeric_columns(columns, rows)
    is_plain = _separates(values, labels) | _is_constant_in_one_class(values, labels)
    is_with_blanks = _separates_with_blanks(values, labels) & ~is_plain
    findings: list[Finding] = []
    if leaks := [name for name in names[is_plain] if name not in exclude]:
        message = (
            f"{listed(leaks)} alone gives the class away; if it is a copy of the label or a record "
            f"number, the errors here are too good to be true: leave it out with {option('ignore')}"
        )
        findings.append(LeakWarning(message, leaks))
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


def missing_code_findings(columns: Sequence[Column], rows: Array) -> list[Finding]:
    """Report numbers such as -999, which may stand for a missing value."""
    found: dict[str, list[str]] = {}
    all_names, table = _numeric_columns(columns, rows)
    may_have_code = np.any((np.abs(table) >= 99) | (table == -1) | (table == -9), axis=0)
    for position in np.flatnonzero(may_have_code):
        for code in _missing_codes(table[:, position]):
            found.setdefault(number_text(code), []).append(all_names[position])
    findings: list[Finding] = []
    for text, names in found.items():
        advice = worded(f"--missing={text}", f"missing=[{text}]")
        message = (
            f"{shown(text)} in {listed(names)} looks like a code for a missing value, but is read "
            f"as a number; if it is one, give {advice}"
        )
        findings.append(InputWarning(message, names))
    return findings


def _missing_codes(cells: Array) -> Iterator[float]:
    """Yield the extreme values that are written like a code, and lie apart from the others."""
    values = np.unique(cells[~np.isnan(cells)])
    extremes = {*values[:2].tolist(), *values[-2:].tolist()}
    codes = sorted(value for value in extremes if _CODE.fullmatch(number_text(value)))
    others = values[~np.isin(values, codes)]
    if len(others) < 2:
        return
    for code in codes:
        gap = max(others[0] - code, code - others[-1])
        is_far = abs(code) > 9 and gap > CODE_GAP * np.ptp(others)
        is_only_negative = code < 0 < others[0] and len(others) > 5 and np.sum(cells == code) > 1
        if is_far or is_only_negative:
            yield code
