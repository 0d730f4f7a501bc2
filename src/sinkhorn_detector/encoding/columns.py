"""From a table's columns to a matrix of numbers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..io.tables.block import Block, find_columns
from ..io.tables.cells import MISSING, AmbiguousNumber, decimal_marks, synonym
from ..io.tables.quantities import NOT_DETECTED, Quantity, number_part, quantity
from ..limits import LARGEST_NUMBER
from ..text import key, listed, shown


@dataclass
class Column:
    name: str
    # Keys of the categories, each of which gets a 0/1 column; None for a column of numbers.
    categories: list[str] | None = None
    # What may follow or precede its numbers.
    unit: str = ""
    # The value of a cell that says "not detected".
    low: float | None = None

    @property
    def width(self) -> int:
        return 1 if self.categories is None else len(self.categories)


@dataclass
class FilledCells:
    """Cells that had to be given a value, by column."""

    missing: Counter[str] = field(default_factory=Counter)
    unseen: Counter[str] = field(default_factory=Counter)
    censored: Counter[str] = field(default_factory=Counter)

    def notes(self) -> list[str]:
        texts = (
            (self.missing, "filled {:,} missing cell(s) from the training data"),
            (
                self.unseen,
                "filled {:,} cell(s) with a category not seen in training from the training data",
            ),
            (
                self.censored,
                "read {:,} cell(s) beyond a detection limit (<x as x/2, >x as x, and ND as half "
                "the lowest training value)",
            ),
        )
        return [f"{text.format(n.total())}, in {listed(+n)}" for n, text in texts if n.total()]


def encode(columns: Sequence[Column], block: Block, gaps: FilledCells) -> Array:
    """Return the block as numbers, with NaN wherever a cell needs filling."""
    parts = []
    positions = find_columns(block.origin, block.names, [column.name for column in columns])
    for column, position in zip(columns, positions, strict=True):
        if column.categories is None:
            values = numbers_of(column, block, position, gaps)
            gaps.missing[column.name] += int(np.isnan(values).sum())
            parts.append(values[:, None])
            continue
        keys = [text.casefold() for text in block.spellings(position)]
        places = {category: i for i, category in enumerate(column.categories)}
        lookup = {text: places.get(synonym(text, places), -1) for text in set(keys)}
        codes = np.array([lookup[text] for text in keys], int)
        missing = sum(text in MISSING and lookup[text] < 0 for text in keys)
        gaps.missing[column.name] += missing
        gaps.unseen[column.name] += int((codes < 0).sum()) - missing
        parts.append(np.vstack([np.eye(len(places)), np.full(len(places), np.nan)])[codes])
    return np.hstack(parts)


def quantities_of(block: Block, position: int) -> dict[str, Quantity | None]:
    """Return what each distinct word of a column is worth, if anything."""
    rows = np.flatnonzero(block.words(position))
    words = {block.texts[position][row]: row for row in rows[::-1]}
    marks = decimal_marks(map(number_part, words))
    mark = block.given_mark or (marks.pop() if len(marks) == 1 else block.file_mark)
    found = {}
    for word, row in words.items():
        try:
            found[word] = quantity(word, mark)
        except AmbiguousNumber:
            raise block.ambiguous_number(row, position, word) from None
    return found


def numbers_of(column: Column, block: Block, position: int, gaps: FilledCells) -> Array:
    values = block.numbers[:, position].copy()
    worth = quantities_of(block, position)
    for row in np.flatnonzero(block.words(position)).tolist():
        word = block.texts[position][row]
        if column.low is not None and NOT_DETECTED.fullmatch(word):
            found: Quantity | None = Quantity(column.low, "", "<")
        elif (found := worth[word]) is None or (found.unit and not column.unit):
            problem = f"{shown(word)} is not a number; correct the cell or empty it"
            raise block.fault(row, position, problem)
        assert found is not None
        if found.unit and key(found.unit) != key(column.unit):
            problem = f"{shown(word)} is not in {shown(column.unit)} like the others; convert it"
            raise block.fault(row, position, problem)
        values[row] = found.value
        gaps.censored[column.name] += bool(found.limit)
    if column.unit == "%":
        _refuse_shares(block, position, values)
    for row in np.flatnonzero(np.abs(values) > LARGEST_NUMBER)[:1]:
        problem = "infinity" if np.isinf(values[row]) else f"{values[row]:g}"
        raise block.fault(row, position, f"{problem} is too large; correct the cell or empty it")
    return values


def _refuse_shares(block: Block, position: int, values: Array) -> None:
    """Raise an error for a bare 0.45 beside 45%, which may be a share or a percentage."""
    marked = np.abs(values[block.words(position)])
    bare = np.abs(block.numbers[:, position])
    if len(marked) and np.median(marked) > 1:
        for row in np.flatnonzero((bare > 0) & (bare < 1))[:1]:
            problem = f"{values[row]:g} among percentages may be a share; write it with %"
            raise block.fault(row, position, problem)
