"""Rows that are no samples: blanks, totals, units, footnotes and further headers."""

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, SUMMARY
from ..text import key
from .block import Block
from .quantities import NOT_DETECTED, TRUTH, number_part

# Rows just under the header that may hold units or a second header.
LEADING_ROWS = 3
# Rows that must precede one that is taken for their sum.
LEAST_SUMMED = 3
# The most totals in a block, and the cells of earlier blocks that they are compared with.
MAX_TOTALS = 200
KEPT_CELLS = 20_000


class StrayRows:
    """Judges a table's blocks in turn, and remembers which rows it set aside."""

    def __init__(self) -> None:
        self.found: dict[str, list[int]] = {}
        self._numeric: Array | None = None
        self._sums = np.zeros(1)
        self._earlier = np.empty(0)

    def samples(self, block: Block) -> Array:
        """Return which rows are samples."""
        has_number = ~np.isnan(block.numbers)
        leading = LEADING_ROWS if self._numeric is None else 0
        if self._numeric is None:
            self._numeric = _numeric_columns(block, has_number)
        kinds = {}
        for row in np.flatnonzero(~has_number[:, self._numeric].any(axis=1)).tolist():
            if not has_number[row].any() or row < leading:
                kinds[row] = self._wordy_kind(block, row, row < leading)
        samples = np.ones(len(block), bool)
        samples[[row for row, kind in kinds.items() if kind]] = False
        for row in self._totals(block, samples):
            kinds[row] = "totals"
            samples[row] = False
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
        cells = block.cells(row)
        numeric = int(self._numeric.sum())
        if not cells:
            return "" if (~np.isnan(block.numbers[row])).any() else "blanks"
        if len(cells) > 1 and all(key(block.names[c]) == key(x) for c, x in cells.items()):
            return "the header again"
        following = block.cells(min(row + 1, len(block) - 1))
        if leading and any('"ImportId"' in x for x in (*cells.values(), *following.values())):
            return "units or a further header"
        in_numeric_columns = [
            x for c, x in cells.items() if self._numeric[c] and x.casefold() not in MISSING
        ]
        # A unit such as 1/min looks like a quantity, so under the header one word is enough.
        if in_numeric_columns and (all if leading else any)(
            map(_is_number_like, in_numeric_columns)
        ):
            return ""
        if len(cells) == 1 and len(block.names) > 1 and min(cells) == 0:
            is_sentence = " " in cells[0] or cells[0].startswith(("#", "*", "†"))
            return "notes" if is_sentence or (numeric > 1 and bool(in_numeric_columns)) else ""
        if len(in_numeric_columns) >= 2 or (
            in_numeric_columns and leading and (numeric > 1 or len(cells) < len(block.names))
        ):
            return "units or a further header" if leading else "notes"
        return ""

    def _totals(self, block: Block, samples: Array) -> list[int]:
        """Return the rows that summarise the rows above them.

        Such a row starts with a word like "total", and its numbers agree with that word. A last row
        of sums counts even without the word.
        """
        words = _summary_words(block)
        found = []
        start = 0
        plain = samples & ~np.isin(np.arange(len(block)), list(words))
        numbers = np.where(np.isfinite(block.numbers), block.numbers, np.nan)
        earlier = self._earlier.reshape(-1, numbers.shape[1])
        last = np.flatnonzero(plain)[-1:].tolist()
        # A word in many rows is a category.
        for row in sorted({*last, *(words if len(words) <= MAX_TOTALS else ())}):
            above = numbers[:row][plain[:row]]
            word = words.get(row)
            sums = self._sums + np.nansum(above, axis=0)
            # All rows above, those since the last total, and for a total on top, those below.
            parts = [
                np.vstack([earlier, above]),
                numbers[start:row][plain[start:row]],
                numbers[plain],
            ]
            if word is None:
                is_total = len(parts[0]) >= LEAST_SUMMED and _is_sum(numbers[row], parts[0], sums)
            else:
                is_total = any(_is_summary(word, numbers[row], part, sums) for part in parts)
            if is_total:
                found.append(row)
                start = row + 1
                plain[row] = False
        self._earlier = np.vstack([earlier, numbers[plain]])[-50 - KEPT_CELLS // numbers.shape[1] :]
        self._sums = self._sums + np.nansum(numbers[plain], axis=0)
        return found


def _summary_words(block: Block) -> dict[int, str]:
    """Return each row's first cell that is not empty, if that is a word such as "total"."""
    words = dict[int, str]()
    started = np.zeros(len(block), bool)
    for column in range(min(len(block.names), 3)):
        if (texts := block.texts.get(column)) is not None:
            found_here = {text for text in set(texts.tolist()) if SUMMARY.fullmatch(text)}
            words |= {
                i: x.casefold() for i, x in enumerate(texts) if x in found_here and not started[i]
            }
            started |= texts != ""
        started |= ~np.isnan(block.numbers[:, column])
    return words


def _is_summary(word: str, row: Array, others: Array, sums: Array) -> bool:
    """Return whether most of the row's numbers are what its word says, to their rounding."""
    if not (filled := ~np.isnan(row)).any() or len(others) < 2:
        return not filled.any()
    row = row[filled]
    others = others[:, filled]
    import pandas as pd

    # Unlike numpy, pandas gives NaN for a column with too few numbers and does not warn.
    table = pd.DataFrame(others)
    spread = table.std().to_numpy()
    if word.startswith(("min", "max")):
        wanted = [table.min() if word.startswith("min") else table.max()]
    else:
        wanted = [table.sum(), sums[filled], table.mean()]
        if "tot" not in word:
            wanted += [table.median(), spread, table.var(), table.count()]
            wanted += [table.std(ddof=0), table.sem()]
    rounding = np.select([row.round(i) == row for i in range(3)], [0.5, 0.05, 0.005], 0.0005)
    slack = np.maximum(
        np.minimum(rounding, spread / 4), np.minimum(0.01 * np.abs(row), spread / 20)
    )
    return bool((np.abs(np.array(wanted) - row) <= slack + 1e-9).any(axis=0).mean() >= 0.65)


def _is_sum(row: Array, above: Array, sums: Array) -> bool:
    filled = ~np.isnan(row)
    telling = np.abs(row) > 1.5 * np.abs(np.nan_to_num(above)).max(axis=0)
    return bool(np.isclose(row, sums, rtol=1e-3, atol=0)[filled].all() and telling.sum() >= 2)


def _is_number_like(text: str) -> bool:
    return bool(number_part(text) or NOT_DETECTED.fullmatch(text) or text.casefold() in TRUTH)


def _numeric_columns(block: Block, has_number: Array) -> Array:
    """Return the columns in which most cells are numbers, in the rows that have any."""
    data = has_number.any(axis=1)
    numbers = has_number.sum(axis=0)
    words = np.zeros(len(block.names))
    for column in block.texts:
        words[column] = np.sum(block.words(column) & data)
    return (numbers > 0) & (numbers >= words)
