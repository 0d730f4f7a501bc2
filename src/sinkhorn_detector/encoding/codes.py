"""Numbers such as -999, which stand for a missing value and must be declared."""

import re
from collections.abc import Iterator

import numpy as np

from ..arrays import Array
from ..text import listed, number_text
from .columns import UndeclaredCode, declaration

_CODE = re.compile(r"-?(9{2,}(\.9+)?|9{2,}[78]|8{3,}|7{3,})|-[19]")
# A code lies this many ranges of the other values away from them.
CODE_GAP = 1.0


def refuse_codes(names: Array, values: Array, otherwise: str, ends: Array | None = None) -> None:
    """Raise an error if a column of numbers has a code. ``otherwise`` says how to overrule that.

    New rows are judged together with the two ``ends`` of the training rows, which are no codes.
    """
    ends = values[:0] if ends is None else ends
    found: dict[str, list[str]] = {}
    may_have_code = np.any((np.abs(values) >= 99) | (values == -1) | (values == -9), axis=0)
    for column in np.flatnonzero(may_have_code):
        for code in _codes_in(np.append(values[:, column], ends[:, column])):
            if code not in ends[:, column]:
                found.setdefault(number_text(code), []).append(names[column])
    for text, columns in found.items():
        raise UndeclaredCode(
            f"{text} in {listed(columns)} looks like a code for a missing value; declare it with "
            f"{declaration('missing', text)}, or {otherwise}"
        )


def _codes_in(cells: Array) -> Iterator[float]:
    """Yield the extreme values that are written like a code, and lie apart from the others."""
    values = np.unique(cells[~np.isnan(cells)])
    extremes = {*values[:2].tolist(), *values[-2:].tolist()}
    codes = sorted(value for value in extremes if _CODE.fullmatch(number_text(value)))
    others = values[~np.isin(values, codes)]
    if len(others) < 2:
        return
    for code in codes:
        is_repeated = np.sum(cells == code) > 1
        gap = max(others[0] - code, code - others[-1])
        # A single 99 is what the tail of a skewed column now and then holds.
        is_far = abs(code) > 9 and gap > CODE_GAP * np.ptp(others) and (is_repeated or code != 99)
        is_only_negative = code < 0 < others[0] and len(others) > 5 and is_repeated
        if is_far or is_only_negative:
            yield code
