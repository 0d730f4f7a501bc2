"""Things in a table that give a quiet wrong answer: leaks, and codes for missing values."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Array
from ..text import listed, number_text, shown
from .columns import Column

# A column gives the class away if it errs on at most this share of each class, and noise would do
# so in fewer than one table of so many.
LEAK_ERROR, LEAK_ODDS = 0.02, 1000
MAX_LEAK_ROWS = 5000
_CODE = re.compile(r"-?(9{2,}(\.9+)?|9{2,}[78]|8{3,}|7{3,})|-[19]")
# A code lies this many ranges of the other values away from them.
CODE_GAP = 1.0


def _parts(columns: Sequence[Column], rows: Array) -> Iterator[tuple[Column, Array]]:
    edges = np.cumsum([column.width for column in columns])
    return zip(columns, np.split(rows, edges[:-1], axis=1), strict=True)


def leak_warnings(columns: Sequence[Column], rows: Array, labels: Array, but: str) -> list[str]:
    """Of columns of numbers, but for those that this text names already."""
    step = len(rows) // MAX_LEAK_ROWS + 1
    index = np.concatenate([np.flatnonzero(labels == k)[::step] for k in (0, 1)])
    rows, labels = rows[index], labels[index]
    counts = np.bincount(labels)
    is_rare, leaks = math.comb(len(rows), counts[0]) > 2 * LEAK_ODDS * len(columns), []
    for column, part in _parts(columns, rows):
        is_new = column.categories is None and shown(column.name) not in but
        if is_rare and is_new and _separates(part[:, 0], labels):
            leaks.append(column.name)
    return [
        f"{listed(leaks)} alone gives the class away; if it is a copy of the label or a record "
        "number, the errors here are too good to be true: leave it out with --ignore"
    ] * bool(leaks)


def _separates(values: Array, labels: Array) -> bool:
    known = ~np.isnan(values)
    first, second = (np.sort(values[known & (labels == k)]) for k in (0, 1))
    if known.mean() < 0.8 or not len(first) or not len(second):
        return False
    i, j = int(LEAK_ERROR * len(first)), int(LEAK_ERROR * len(second))
    return bool(first[-1 - i] < second[j] or second[-1 - j] < first[i])


def code_warnings(columns: Sequence[Column], rows: Array) -> list[str]:
    found: dict[str, list[str]] = {}
    for column, part in _parts(columns, rows):
        values = np.unique(part[~np.isnan(part)])
        ends = {*values[:2].tolist(), *values[-2:].tolist()} if len(values) > 2 else set()
        codes = [value for value in ends if _CODE.fullmatch(number_text(value))]
        others = values[~np.isin(values, codes)]
        for code in sorted(codes) if len(others) > 1 else ():
            gap = max(others[0] - code, code - others[-1])
            repeated_sign = code < 0 < others[0] and len(others) > 5 and np.sum(part == code) > 1
            if repeated_sign or (abs(code) > 9 and gap > CODE_GAP * np.ptp(others)):
                found.setdefault(number_text(code), []).append(column.name)
    return [
        f"{shown(code)} in {listed(names)} looks like a code for a missing value, but is read as a "
        f"number; if it is one, give --missing={code}"
        for code, names in found.items()
    ]
