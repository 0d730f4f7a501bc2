"""From a table's columns to a matrix of numbers."""

import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING, AmbiguousNumber, TableError, decimal_marks, parse, synonym
from ..findings import worded
from ..limits import LARGEST_NUMBER
from ..text import key, listed, shown
from .block import Block, find_columns
from .quantities import AMBIGUOUS_ND, NOT_DETECTED, Quantity, number_part, quantity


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


class Encoded(NamedTuple):
    """Rows as numbers, with NaN wherever a cell needs filling."""

    rows: Array
    # For each column, by its position, that has categories which training never saw: that word in
    # each row, or "".
    unknown: dict[int, Array]

    def part(self, is_kept: Array) -> "Encoded":
        return Encoded(self.rows[is_kept], {i: x[is_kept] for i, x in self.unknown.items()})


class UndeclaredCode(TableError):
    """A cell holds a code whose meaning only its user knows."""


def declaration(setting: str, code: str) -> str:
    """Return how a user declares a code."""
    literal = code if isinstance(parse(code, "."), float) else repr(code)
    return worded(f"--{setting}={shlex.quote(code)}", f"{setting}=[{literal}]")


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
                "read {:,} cell(s) beyond a detection limit (<x as x/2, >x as x, and 'not "
                "detected' as half the lowest training value)",
            ),
        )
        return [f"{text.format(n.total())}, in {listed(+n)}" for n, text in texts if n.total()]


def encode(columns: Sequence[Column], block: Block, gaps: FilledCells) -> Encoded:
    parts = []
    unknown = {}
    positions = find_columns(block.origin, block.names, [column.name for column in columns])
    for number, (column, position) in enumerate(zip(columns, positions, strict=True)):
        if column.categories is None:
            values = numbers_of(column, block, position, gaps)
            gaps.missing[column.name] += int(np.isnan(values).sum())
            parts.append(values[:, None])
            continue
        keys = [text.casefold() for text in block.spellings(position)]
        places = {category: i for i, category in enumerate(column.categories)}
        lookup = {text: places.get(synonym(text, places), -1) for text in set(keys)}
        codes = np.array([lookup[text] for text in keys], int)
        is_unknown = (codes < 0) & np.array([text not in MISSING for text in keys], bool)
        if is_unknown.any():
            unknown[number] = np.where(is_unknown, np.array(keys, object), "")
        gaps.missing[column.name] += int(np.sum((codes < 0) & ~is_unknown))
        gaps.unseen[column.name] += int(is_unknown.sum())
        parts.append(np.vstack([np.eye(len(places)), np.full(len(places), np.nan)])[codes])
    return Encoded(np.hstack(parts), unknown)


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
        if AMBIGUOUS_ND.fullmatch(word):
            problem = (
                f"{shown(word)} may mean not done, or not detected; say which, with "
                f"{declaration('missing', word)} or {declaration('undetected', word)}"
            )
            raise UndeclaredCode(block.fault(row, position, problem))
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
