"""Rows that are no samples: blanks, totals, units, footnotes and further headers."""

import re
from collections import Counter

import numpy as np

from ...arrays import Array
from .block import Block
from .cells import MISSING, key
from .quantities import NOT_DETECTED, TRUTH, number_part

SUMMARY = re.compile(
    r"((grand|sub|column|overall)[ -]?)?(totals?|sums?|means?|averages?|avg|medians?|s\.?d|std"
    r"|st\.? ?dev|standard (deviation|error)|sem?|variance|min(imum)?|max(imum)?|count|overall"
    r"|summe|gesamt|mittelwert|moyenne|somme|totaal|totale|promedio|合计|合計)\b[.:]?( ?\(.*\))?"
    r"|(grand |sub)?total\b.*|.+ (sub)?total|mean ?[±(+].*",
    re.IGNORECASE,
)
# Rows just under the header that may hold units or a second header.
LEADING_ROWS = 3
# Rows that must precede one that is taken for their sum.
LEAST_SUMMED = 3


class StrayRows:
    """Judges a table's blocks in turn, and remembers which rows it set aside."""

    def __init__(self) -> None:
        self.found: dict[str, list[int]] = {}
        self._numeric: Array | None = None
        self._sums, self._largest, self._count = np.zeros(1), np.zeros(1), 0

    def samples(self, block: Block) -> Array:
        """Which rows are samples."""
        has_number = ~np.isnan(block.numbers)
        leading = LEADING_ROWS if self._numeric is None else 0
        if self._numeric is None:
            self._numeric = _numeric_columns(block, has_number)
        kinds = self._summaries(block, has_number)
        for row in np.flatnonzero(~has_number[:, self._numeric].any(axis=1)).tolist():
            if not has_number[row].any() or row < leading:
                kinds[row] = kinds.get(row) or self._wordy_kind(block, row, row < leading)
        samples = np.ones(len(block), bool)
        samples[[row for row, kind in kinds.items() if kind]] = False
        for row in self._unnamed_total(block, samples):
            kinds[row], samples[row] = "totals", False
        for row in np.flatnonzero(~samples).tolist():
            self.set_aside(kinds[row], block.rows[row])
        return samples

    def set_aside(self, kind: str, row: int) -> None:
        self.found.setdefault(kind, []).append(int(row))

    def notes(self, origin: str) -> list[str]:
        parts = [
            f"{kind} in row{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:5]))}"
            + (f" and {len(rows) - 5:,} more" if rows[5:] else "")
            for kind, rows in self.found.items()
        ]
        return [f"{origin}: skipped rows that are no samples: {'; '.join(parts)}"] if parts else []

    def _wordy_kind(self, block: Block, row: int, leading: bool) -> str:
        assert self._numeric is not None
        cells, numeric = block.cells(row), int(self._numeric.sum())
        if not cells:
            return "" if (~np.isnan(block.numbers[row])).any() else "blanks"
        if len(cells) > 1 and all(key(block.names[c]) == key(x) for c, x in cells.items()):
            return "the header again"
        following = block.cells(min(row + 1, len(block) - 1))
        if leading and any('"ImportId"' in x for x in (*cells.values(), *following.values())):
            return "units or a further header"
        own = [x for c, x in cells.items() if self._numeric[c] and x.casefold() not in MISSING]
        # A unit such as 1/min looks like a quantity, so under the header one word is enough.
        if own and (all if leading else any)(map(_is_number_like, own)):
            return ""
        if len(cells) == 1 and len(block.names) > 1 and min(cells) == 0:
            is_sentence = " " in cells[0] or cells[0].startswith(("#", "*", "†"))
            return "notes" if is_sentence or (numeric > 1 and bool(own)) else ""
        if len(own) >= 2 or (own and leading and (numeric > 1 or len(cells) < len(block.names))):
            return "units or a further header" if leading else "notes"
        return ""

    def _summaries(self, block: Block, has_number: Array) -> dict[int, str]:
        """Rows that start with a word such as "total", unless that is a category of its column."""
        kinds, started = {}, np.zeros(len(block), bool)
        for column in range(min(len(block.names), 3)):
            if (texts := block.texts.get(column)) is not None:
                counts = Counter(texts.tolist())
                words = {text for text in counts if SUMMARY.fullmatch(text)}
                rows = (
                    [r for r, x in enumerate(texts) if x in words and not started[r]]
                    if words
                    else []
                )
                ordinary = [count for text, count in counts.items() if text and text not in words]
                # Among ids and numbers, the word can be nothing else.
                is_category = 2 * len(ordinary) <= sum(ordinary) and bool(ordinary)
                only_words = not ordinary and not has_number[:, column].any() and counts[""] == 0
                for row in rows:
                    last = all(text in words or not text or " " in text for text in texts[row:])
                    if not only_words and (not is_category or (last and counts[texts[row]] == 1)):
                        kinds[row] = "totals"
                started |= texts != ""
            started |= has_number[:, column]
        return kinds

    def _unnamed_total(self, block: Block, samples: Array) -> list[int]:
        """The last row, if its numbers are the sums of those above it."""
        rows = np.flatnonzero(samples)
        if not len(rows):
            return []
        above, last = (
            np.nan_to_num(block.numbers[rows[:-1]], posinf=0, neginf=0),
            block.numbers[rows[-1]],
        )
        sums = self._sums + above.sum(axis=0)
        largest = np.maximum(self._largest, np.abs(above).max(axis=0, initial=0))
        count, own = self._count + len(above), np.nan_to_num(last, posinf=0, neginf=0)
        self._sums, self._largest, self._count = (
            sums + own,
            np.maximum(largest, abs(own)),
            count + 1,
        )
        filled = ~np.isnan(last)
        equal = np.isclose(last[filled], sums[filled], rtol=1e-3, atol=0).all()
        telling = np.sum(np.abs(last[filled]) > 1.5 * largest[filled])
        return [int(rows[-1])] if count >= LEAST_SUMMED and equal and telling >= 2 else []


def _is_number_like(text: str) -> bool:
    return bool(number_part(text) or NOT_DETECTED.fullmatch(text) or text.casefold() in TRUTH)


def _numeric_columns(block: Block, has_number: Array) -> Array:
    """Columns in which most cells are numbers, in the rows that have any."""
    data = has_number.any(axis=1)
    numbers, words = has_number.sum(axis=0), np.zeros(len(block.names))
    for column in block.texts:
        words[column] = np.sum(block.words(column) & data)
    return (numbers > 0) & (numbers >= words)
