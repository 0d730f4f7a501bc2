"""Two classes of rows, from a table with a label column or from two tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...arrays import Array
from .block import Block, find_columns
from .cells import MISSING, TableError, key, listed, shown, tidy
from .classes import Classes, find_classes, label_key, refuse_block_labels, typed
from .column_roles import ID_NAME, choose_columns
from .encoder import Column, FilledCells, encode
from .reader import open_table
from .source import Options
from .subjects import SUBJECT_NAME, find_subjects, subject_numbers

_VARIABLE_NAME = re.compile(
    r"(gene|probe|feature|protein|peptide|metabolite|variable|marker|transcript|otu|taxon|analyte"
    r"|compound|symbol|wavelength|id_ref)",
    re.IGNORECASE,
)
_SAMPLE_NAME = re.compile(
    r"(rep(licate)?|sample|patient|subject|gsm|ctrl|control|case)[\W_]?\d+", re.I
)


@dataclass
class Labelled:
    """``labels`` is 0 for ``classes[0]``, which is H1. Cells to be filled are NaN in ``rows``."""

    rows: Array
    labels: Array
    classes: list[str]
    # The classes as a Python program would read them from the file.
    typed_classes: Array
    columns: list[Column]
    notes: list[str]
    other_classes: list[str]
    by_rule: bool
    # The rows that were used, for each file.
    blocks: list[Block]
    # The column that names each row's subject.
    group: str | None

    def ids(self, column: str) -> list[str]:
        """The text of any column of the files, for each row."""
        return [text for block in self.blocks for text in block.ids(column)]

    @property
    def groups(self) -> Array | None:
        return None if self.group is None else subject_numbers(self.ids(self.group))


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
    group: str | None = None,
    find_group: bool = False,
    sheets: Sequence[str] | None = None,
) -> Labelled:
    """With ``label``, the files are parts of one table. Without, there is one for each class, or
    one of its ``sheets``. ``find_group`` looks for a column of subjects if ``group`` is None."""
    named = [name for name in (label, group) if name is not None]
    options = replace(options or Options(), expected=tuple(named[: label is not None]), whole=True)
    options = replace(options, verbatim=() if group is None else (group,))
    parts = [(paths[0], x) for x in sheets] if sheets else [(x, options.sheet) for x in paths]
    blocks, notes, as_text = [], [], label is None
    for path, sheet in parts:
        with open_table(path, replace(options, sheet=sheet)) as table:
            table.require([*named, *(x.rpartition("=")[0] for x in options.missing if "=" in x)])
            blocks.append(table.read())
            notes += table.stray.notes(table.origin)
            as_text |= key(label) in map(key, table.text_columns)
    if label is None:
        if options.transpose is None:
            _refuse_transposed(*blocks)
        names = _file_names(paths, classes or sheets)
        found = Classes(names, np.repeat([0, 1], list(map(len, blocks))), [], [])
    else:
        found, blocks = _by_label(blocks, label, classes)
    names, labels = found.names, found.labels[found.labels >= 0]
    if null is not None:
        if label_key(null) not in map(label_key, names):
            raise TableError(f"{paths[0]}: no class is {shown(null)}; choose from {listed(names)}")
        if label_key(null) != label_key(names[0]):
            names, labels = names[::-1], 1 - labels

    def matrix(left_out: list[str]) -> tuple[list[Column], Array, list[str]]:
        columns, why = choose_columns(blocks, left_out, keep, categories, keep_constant)
        gaps = FilledCells()
        rows = np.vstack([encode(columns, block, gaps) for block in blocks])
        return columns, rows, [*why, *gaps.notes()]

    columns, rows, remarks = matrix([*ignore, *named])
    if group is not None:
        _require_ids(blocks, group)
    elif find_group:
        barred = set(map(key, [*named, *keep, *categories]))
        numeric = np.repeat([x.categories is None for x in columns], [x.width for x in columns])
        measured = [column.name for column in columns if column.categories is None]
        if group := find_subjects(blocks, rows[:, numeric], labels, measured, barred):
            # Numbers under an ordinary name may be a measurement of the subject, such as an age.
            if group not in measured or SUBJECT_NAME.search(group):
                columns, rows, remarks = matrix([*ignore, *named, group])
            remarks.append(
                f"rows that share a {shown(group)} are near-copies, so it is used as the group: "
                "each subject stays in one fold and counts once (--no-group turns this off)"
            )
    typed_names = typed(names, as_text or found.by_rule)
    notes = [*notes, *found.notes, *remarks]
    return Labelled(
        rows, labels, names, typed_names, columns, notes, found.others, found.by_rule, blocks, group
    )


def _by_label(
    blocks: list[Block], label: str, classes: Sequence[str] | None
) -> tuple[Classes, list[Block]]:
    """The classes, and the rows that are in one of the two."""
    (position,) = find_columns(blocks[0].origin, blocks[0].names, [label])
    where = f"{blocks[0].origin}, column {shown(blocks[0].names[position])}"
    spellings = [text for block in blocks for text in block.ids(label)]
    refuse_block_labels(where, spellings)
    found = find_classes(where, spellings, np.concatenate([b.rows for b in blocks]), classes)
    used = np.split(found.labels >= 0, np.cumsum(list(map(len, blocks)))[:-1])
    return found, [block.select(own) for block, own in zip(blocks, used, strict=True)]


def _require_ids(blocks: list[Block], group: str) -> None:
    for block in blocks:
        for row, text in enumerate(block.ids(group)):
            if key(text) in MISSING:
                (column,) = find_columns(block.origin, block.names, [group])
                raise block.fault(row, column, "it names no subject; fill it in or remove the row")


def _refuse_transposed(first: Block, second: Block) -> None:
    """Both files list the same names down their first column, and those are not subjects."""
    corner, (own, other) = first.names[0], (block.spellings(0) for block in (first, second))
    if not first.words(0).all() or len(set(own)) != len(own) or set(own) != set(other):
        return
    is_subject = SUBJECT_NAME.search(corner) or (ID_NAME.search(corner) and corner[0] != "(")
    by_columns = set(first.names[1:]) != set(second.names[1:]) or all(
        map(_SAMPLE_NAME.fullmatch, first.names[1:])
    )
    if _VARIABLE_NAME.match(corner) or (by_columns and not is_subject):
        raise TableError(
            f"{first.origin}: it looks transposed, as both files list the same names in "
            f"{shown(corner)}; give --transpose if samples are columns, or else --no-transpose"
        )


def _file_names(paths: Sequence[str], classes: Sequence[str] | None) -> list[str]:
    for names in (classes or [Path(path).stem for path in paths], paths):
        if label_key(names[0]) != label_key(names[1]):
            return [tidy(name) for name in names]
    raise TableError(f"{paths[0]}: it is given twice; give one file for each hypothesis")
