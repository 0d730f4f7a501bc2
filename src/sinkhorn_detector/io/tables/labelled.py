"""Two classes of rows, from one table with a label column or from two tables."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...arrays import Array
from .cells import TableError, listed, shown, tidy
from .classes import Classes, find_classes, label_key
from .encoder import Column, FilledCells, choose_columns, encode
from .reader import Block, find_columns, open_table
from .source import Options


@dataclass
class Labelled:
    """``labels`` is 0 for ``classes[0]``, which is H1. Cells to be filled are NaN in ``rows``."""

    rows: Array
    labels: Array
    classes: list[str]
    columns: list[Column]
    notes: list[str]
    other_classes: list[str]
    by_rule: bool
    # The rows that were used, for each file.
    blocks: list[Block]

    def spellings(self, column: str) -> Array:
        """The text of any column of the files, for each row."""
        return np.array(_spellings(self.blocks, column), object)


def read_labelled(
    paths: Sequence[str],
    label: str | None = None,
    *,
    classes: Sequence[str] | None = None,
    null: str | None = None,
    ignore: Sequence[str] = (),
    keep: Sequence[str] = (),
    categories: Sequence[str] = (),
    options: Options | None = None,
    keep_constant: bool = False,
) -> Labelled:
    """With ``label``, the files are parts of one table. Without, there is one for each class."""
    options = replace(options or Options(), expected=() if label is None else (label,))
    blocks = []
    for path in paths:
        with open_table(path, options) as table:
            find_columns(table.origin, table.names, options.expected)
            named = [code.rpartition("=")[0] for code in options.missing if "=" in code]
            find_columns(table.origin, table.names, named)
            blocks.append(table.read())
    sizes = [len(block) for block in blocks]
    if label is None:
        found = Classes(_file_names(paths, classes), np.repeat([0, 1], sizes), [], [])
    else:
        (position,) = find_columns(blocks[0].origin, blocks[0].names, [label])
        where = f"{blocks[0].origin}, column {shown(blocks[0].names[position])}"
        numbers = np.concatenate([block.rows for block in blocks])
        found = find_classes(where, _spellings(blocks, label), numbers, classes)
        used = np.split(found.labels >= 0, np.cumsum(sizes)[:-1])
        blocks = [block.select(own) for block, own in zip(blocks, used, strict=True)]
        ignore = [*ignore, label]
    names, labels = found.names, found.labels[found.labels >= 0]
    if null is not None:
        if label_key(null) not in map(label_key, names):
            raise TableError(f"{paths[0]}: no class is {shown(null)}; choose from {listed(names)}")
        if label_key(null) != label_key(names[0]):
            names, labels = names[::-1], 1 - labels
    columns, left_out = choose_columns(blocks, ignore, keep, categories, keep_constant)
    gaps = FilledCells()
    rows = np.vstack([encode(columns, block, gaps) for block in blocks])
    notes = [*found.notes, *left_out, *gaps.notes()]
    return Labelled(rows, labels, names, columns, notes, found.others, found.by_rule, blocks)


def _spellings(blocks: Sequence[Block], column: str) -> list[str]:
    return [
        text
        for block in blocks
        for text in block.spellings(*find_columns(block.origin, block.names, [column]))
    ]


def _file_names(paths: Sequence[str], classes: Sequence[str] | None) -> list[str]:
    for names in (classes or [Path(path).stem for path in paths], paths):
        if label_key(names[0]) != label_key(names[1]):
            return [tidy(name) for name in names]
    raise TableError(f"{paths[0]}: it is given twice; give one file for each hypothesis")
