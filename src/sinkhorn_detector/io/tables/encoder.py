"""From a table's columns to a matrix of numbers: which are used, and how."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...arrays import Array
from ...limits import MAX_CELLS, MAX_COLUMNS
from .cells import MISSING, TableError, key, listed, shown
from .reader import Block, find_columns

FEW_CATEGORIES, MAX_CATEGORIES = 10, 100
CONSTANT = "empty or constant"
# Squares of larger numbers would overflow.
LARGEST_NUMBER = 1e100
_ID_NAME = re.compile(
    r"(?i:(^|[\W_])(id|uuid)$|^id[\W_]|^(index|idx|row|no\.?|nr\.?|#)$|^unnamed|^__index|^\(column)"
    r"|[a-z]I[Dd]$"
)
_NUMBER_WITH_UNIT = re.compile(
    r"[-+(]?[$€£¥]? ?[-+]?\d[\d.,' ]*\)? ?([%$€£¥]|[a-zµ°/]{1,6})?", re.I
)
_DATE = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ t].*)?", re.I)


@dataclass
class Column:
    name: str
    # Keys of the categories, each of which gets a 0/1 column; None for a column of numbers.
    categories: list[str] | None = None


@dataclass
class FilledCells:
    """Cells that had to be filled, by column."""

    missing: Counter[str] = field(default_factory=Counter)
    unseen: Counter[str] = field(default_factory=Counter)

    def notes(self) -> list[str]:
        return [
            f"filled {counts.total():,} {what} from the training data, in {listed(+counts)}"
            for what, counts in (
                ("missing cell(s)", self.missing),
                ("cell(s) with a category not seen in training", self.unseen),
            )
            if counts.total()
        ]


def encode(columns: Sequence[Column], block: Block, gaps: FilledCells) -> Array:
    """The block as numbers, with NaN wherever a cell needs filling."""
    parts = []
    positions = find_columns(block.origin, block.names, [column.name for column in columns])
    for column, position in zip(columns, positions, strict=True):
        if column.categories is None:
            values = _numbers(block, position)
            gaps.missing[column.name] += int(np.isnan(values).sum())
            parts.append(values[:, None])
            continue
        keys = [text.casefold() for text in block.spellings(position)]
        lookup = {category: i for i, category in enumerate(column.categories)}
        codes = np.array([lookup.get(text, -1) for text in keys], int)
        missing = sum(text in MISSING and text not in lookup for text in keys)
        gaps.missing[column.name] += missing
        gaps.unseen[column.name] += int((codes < 0).sum()) - missing
        parts.append(np.vstack([np.eye(len(lookup)), np.full(len(lookup), np.nan)])[codes])
    return np.hstack(parts)


def _numbers(block: Block, position: int) -> Array:
    values = block.numbers[:, position]
    for row in np.flatnonzero(block.words(position))[:1]:
        word = shown(block.texts[position][row])
        raise block.fault(row, position, f"{word} is not a number; correct the cell or empty it")
    for row in np.flatnonzero(np.abs(values) > LARGEST_NUMBER)[:1]:
        problem = "infinity" if np.isinf(values[row]) else f"{values[row]:g}"
        raise block.fault(row, position, f"{problem} is too large; correct the cell or empty it")
    return values


def choose_columns(
    blocks: Sequence[Block],
    ignore: Sequence[str],
    keep: Sequence[str],
    categories: Sequence[str],
    keep_constant: bool = False,
) -> tuple[list[Column], list[str]]:
    """The columns to learn from, and a note on those that were left out."""
    first = blocks[0]
    every_name = list({key(name): name for block in blocks for name in block.names}.values())
    find_columns(first.origin, every_name, [*ignore, *keep, *categories])
    ignored, forced, kept = ({key(n) for n in names} for names in (ignore, categories, keep))
    names = [name for name in every_name if key(name) not in ignored]
    positions = [find_columns(block.origin, block.names, names) for block in blocks]
    columns, left_out = [], {}
    for i, name in enumerate(names):
        cells = [(block, where[i]) for block, where in zip(blocks, positions, strict=True)]
        verdict = _column_or_reason(name, cells, key(name) in kept | forced, key(name) in forced)
        if verdict == CONSTANT and keep_constant:
            columns.append(Column(name))
        elif isinstance(verdict, Column):
            columns.append(verdict)
        else:
            left_out[name] = verdict
    notes = [
        f"left out {listed(name for name, why in left_out.items() if why == reason)}: {reason}"
        for reason in dict.fromkeys(left_out.values())
    ]
    if not columns:
        cure = "; ".join(notes) or "add one beside the label"
        raise TableError(f"{first.origin}: no column is left to learn from; {cure}")
    width = sum(len(column.categories or [0]) for column in columns)
    if width > MAX_COLUMNS or width * sum(map(len, blocks)) > MAX_CELLS:
        raise TableError(
            f"{first.origin}: its categories make {width:,} columns, over the limit of "
            f"{MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells; leave some out with --ignore"
        )
    return columns, notes


def _column_or_reason(
    name: str, cells: list[tuple[Block, int]], kept: bool, category: bool
) -> Column | str:
    """How to use a column, or why not to."""
    numbers = np.concatenate([block.numbers[:, position] for block, position in cells])
    numbers = numbers[~np.isnan(numbers)]
    words = sum(int(block.words(position).sum()) for block, position in cells)
    id_like = "id-like (--keep uses it)"
    named_id = _ID_NAME.search(name) is not None and not kept
    if not category and len(numbers) >= words:
        if (named_id and (numbers % 1 == 0).all() and len(set(numbers)) > 2) or (
            not kept and _is_counter(numbers)
        ):
            return id_like
        for block, position in cells:
            try:
                _numbers(block, position)
            except TableError as error:
                raise TableError(f"{error}, or use --ignore or --category") from None
        return Column(name) if len(numbers) and np.ptp(numbers) > 0 else CONSTANT
    keys = [text.casefold() for block, position in cells for text in block.spellings(position)]
    present = [text for text in keys if text not in MISSING]
    levels = sorted(set(present))
    if not kept and _mostly(_DATE, levels):
        return "dates (--keep uses them as categories)"
    if named_id:
        return id_like
    if not kept and len(levels) > FEW_CATEGORIES and _mostly(_NUMBER_WITH_UNIT, levels):
        block, position = next((b, p) for b, p in cells if b.words(p).any())
        row = int(block.words(position).argmax())
        problem = f"{shown(block.texts[position][row])} is not a plain number"
        raise block.fault(
            row, position, f"{problem}; remove the unit, or use --ignore or --category"
        )
    many = len(levels) > max(len(present) / 2, FEW_CATEGORIES) or len(levels) == len(present) > 4
    if not kept and (many or len(levels) > MAX_CATEGORIES):
        return id_like if many else f"over {MAX_CATEGORIES} categories (--keep uses them)"
    if len(levels) == 1 and len(present) < len(keys):
        # A tick-box column: "yes" or nothing.
        return Column(name, [*levels, *sorted(set(keys) - set(levels))])
    return Column(name, levels) if len(levels) > 1 else CONSTANT


def _mostly(pattern: re.Pattern[str], texts: Collection[str]) -> bool:
    return 2 * sum(pattern.fullmatch(text) is not None for text in texts) > len(texts)


def _is_counter(numbers: Array) -> bool:
    """Whole numbers that count the rows, in any order, or that rise all the way down the file."""
    if len(numbers) < 8 or not np.isfinite(numbers).all() or (numbers % 1 != 0).any():
        return False
    steps = np.diff(numbers)
    in_order = np.mean(steps == 1) >= 0.9 or (len(numbers) >= 20 and (steps > 0).all())
    return bool(in_order or (np.diff(np.sort(numbers)) == 1).all())
