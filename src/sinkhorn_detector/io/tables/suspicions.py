"""Things in a table that give a quiet wrong answer: leaks, codes for missing values, far rows."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np

from ...arrays import Array
from ...core.detector import Detector
from .cells import listed, number_text, shown
from .encoder import Column

# A column gives the class away if it errs on at most this share of each class, and noise would do
# so in fewer than one table of so many.
LEAK_ERROR, LEAK_ODDS = 0.02, 1000
MAX_LEAK_ROWS = 5000
_CODE = re.compile(r"-?(9{2,}(\.9+)?|9{2,}[78]|8{3,}|7{3,})|-[19]")
# A code lies this many ranges of the other values away from them.
CODE_GAP = 1.0
# In training ranges: how far outside it any new value, or most of them, draw a warning.
FAR_FOR_ONE, FAR_FOR_MOST = 10.0, 1.0
# So do values this many times smaller than usual, in this share of the rows and at least so many.
SMALLER, SMALL_SHARE, LEAST_SMALL = 20.0, 0.7, 5


def _parts(columns: Sequence[Column], rows: Array) -> Iterator[tuple[Column, Array]]:
    edges = np.cumsum([column.width for column in columns])
    return zip(columns, np.split(rows, edges[:-1], axis=1), strict=True)


def leak_warnings(columns: Sequence[Column], rows: Array, labels: Array) -> list[str]:
    step = len(rows) // MAX_LEAK_ROWS + 1
    index = np.concatenate([np.flatnonzero(labels == k)[::step] for k in (0, 1)])
    rows, labels = rows[index], labels[index]
    counts = np.bincount(labels)
    leaks = []
    for column, part in _parts(columns, rows):
        gaps = np.isnan(part[:, 0])
        if column.categories is None:
            values, ways = part[:, 0], 2
        else:
            values = np.nan_to_num(part) @ (np.nan_to_num(part).T @ (2 * labels - 1) > 0)
            values, ways = np.where(gaps, np.nan, values), 2 ** min(column.width, 1000)
        is_rare = math.comb(len(rows), counts[0]) > LEAK_ODDS * ways * len(columns)
        if is_rare and (_separates(values, labels) or _separates(gaps * 1.0, labels)):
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


class RangeWatch:
    """Counts new values that lie far outside their column's training range, or are far smaller
    than its values: in a larger unit they shrink towards 0, which is seldom far outside."""

    def __init__(self, names: Sequence[str], detector: Detector) -> None:
        self._names, self._magnitudes = names, detector.magnitudes
        self._low, self._high = low, high = detector.ranges
        self._span = np.where(high - low > 1e-12 * np.abs(high), high - low, np.inf)
        self._far, self._off, self._small = np.zeros((3, len(low)), int)
        self._rows = 0

    def see(self, rows: Array) -> None:
        """Missing cells may be NaN."""
        outside = np.maximum(self._low - rows, rows - self._high) / self._span
        self._far += (outside > FAR_FOR_ONE).sum(axis=0)
        self._off += (outside > FAR_FOR_MOST).sum(axis=0)
        self._small += ((rows != 0) & (np.abs(rows) < self._magnitudes / SMALLER)).sum(axis=0)
        self._rows += len(rows)

    def warnings(self) -> list[str]:
        is_far = (self._far > 0) | (2 * self._off > max(self._rows, 3))
        is_small = (self._small >= max(SMALL_SHARE * self._rows, LEAST_SMALL)) & ~is_far
        messages = []
        if far := np.flatnonzero(is_far).tolist():
            messages.append(
                f"{listed(self._names[i] for i in far)}: values are far outside the training range "
                f"({self._low[far[0]]:.4g} to {self._high[far[0]]:.4g} for the first); check the "
                "units, and codes for missing values"
            )
        if small := np.flatnonzero(is_small).tolist():
            messages.append(
                f"{listed(self._names[i] for i in small)}: values are far smaller than in training "
                f"(about {self._magnitudes[small[0]]:.2g} for the first); check the units, and "
                "whether percentages have become shares"
            )
        return messages
