"""Two classes of rows, from one table with a label column or from two tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...arrays import Array
from .cells import MISSING, TableError, key, listed, parse, shown, tidy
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


def label_key(label: object) -> str:
    """Equal for "Yes" and " yes", and for 1 and "1.0"."""
    return key(parse(tidy(label), "."))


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
    options = replace(options or Options(), expected=() if label is None else (label,))
    blocks = []
    for path in paths:
        with open_table(path, options) as table:
            if label is not None:
                find_columns(table.origin, table.names, [label])
            blocks.append(table.read())
    notes: list[str] = []
    others: list[str] = []
    if label is None:
        names = _file_names(paths, classes)
        labels = np.repeat([0, 1], [len(block) for block in blocks])
    else:
        names, labels, notes, others = _classes_in(blocks[0], label, classes)
        blocks, labels, ignore = (
            [blocks[0].select(labels >= 0)],
            labels[labels >= 0],
            [*ignore, label],
        )
    if null is not None:
        if label_key(null) not in map(label_key, names):
            raise TableError(f"{paths[0]}: no class is {shown(null)}; choose from {listed(names)}")
        if label_key(null) != label_key(names[0]):
            names, labels = names[::-1], 1 - labels
    columns, left_out = choose_columns(blocks, ignore, keep, categories, keep_constant)
    gaps = FilledCells()
    rows = np.vstack([encode(columns, block, gaps) for block in blocks])
    return Labelled(rows, labels, names, columns, [*notes, *left_out, *gaps.notes()], others)


def _file_names(paths: Sequence[str], classes: Sequence[str] | None) -> list[str]:
    for names in (classes or [Path(path).stem for path in paths], paths):
        if label_key(names[0]) != label_key(names[1]):
            return [tidy(name) for name in names]
    raise TableError(f"{paths[0]}: it is given twice; give one file for each hypothesis")


def _classes_in(
    block: Block, label: str, wanted: Sequence[str] | None
) -> tuple[list[str], Array, list[str], list[str]]:
    """The two class names; 0, 1 or -1 (not used) for each row; notes; and the other classes."""
    (position,) = find_columns(block.origin, block.names, [label])
    spellings = block.spellings(position)
    keys = np.array([text.casefold() for text in spellings], object)
    names: dict[str, str] = {}
    for text, _ in Counter(spellings).most_common():
        names.setdefault(text.casefold(), text)
    counts = Counter(keys)
    found = [name for name in names if name not in MISSING]
    if len(found) == 1 and "none" in names:
        found.append("none")
    found.sort(key=_sort_key)
    where = f"{block.origin}, column {shown(block.names[position])}"
    if wanted is not None:
        chosen = [label_key(name) for name in wanted]
        if chosen[0] == chosen[1] or not all(name in names for name in chosen):
            raise TableError(
                f"{where}: {listed(wanted)} are not two of its classes; "
                f"choose from {listed(names[name] for name in found)}"
            )
    elif len(found) < 2:
        held = f"only one class, {shown(names[found[0]])}" if found else "no labels"
        raise TableError(f"{where}: it holds {held}; add rows so that there are two classes")
    elif len(found) > 2:
        rarest = min(found, key=counts.__getitem__)
        raise TableError(
            f"{where}: it holds {len(found):,} classes, {listed(names[name] for name in found)} "
            f"({shown(names[rarest])} first in row {block.rows[(keys == rarest).argmax()]}); "
            "correct the labels or choose two with --classes"
        )
    else:
        chosen = found
    labels = np.select([keys == chosen[0], keys == chosen[1]], [0, 1], -1)
    unlabelled = sum(n for name, n in counts.items() if name in MISSING and name not in chosen)
    skipped = {"without a label": unlabelled, "of other classes": (labels < 0).sum() - unlabelled}
    notes = [f"skipped {count:,} row(s) {why}" for why, count in skipped.items() if count]
    others = [name for name in found if name not in chosen]
    return [names[name] for name in chosen], labels, notes, others


def _sort_key(name: str) -> tuple[bool, float | str]:
    value = parse(name, ".")
    return isinstance(value, str), value
