"""The way in for files: a table with a label column, or a table for each class."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..cell_values import TableError
from ..encoding.block import Block, find_columns
from ..encoding.cells import Cells, Roles, of_two_classes
from ..encoding.classes import Classes, find_classes, label_key, refuse_block_labels
from ..encoding.column_roles import ID_NAME, SUBJECT_NAME
from ..encoding.design import VARIABLE_NAME
from ..findings import report
from ..reading import Options
from ..text import key, shown, tidy
from .label_file import LabelFile
from .table import open_table

_SAMPLE_NAME = re.compile(
    r"(rep(licate)?|sample|patient|subject|gsm|ctrl|control|case)[\W_]?\d+", re.I
)


def file_cells(
    paths: Sequence[str],
    roles: Roles,
    options: Options | None = None,
    sheets: Sequence[str] | None = None,
    label_file: LabelFile | None = None,
) -> Cells:
    """Read the training rows from files.

    With a label, the files are parts of one table. Without, there is one for each class, or one of
    its ``sheets``.
    """
    label = roles.label
    group = roles.group
    named = [name for name in (label, group) if name is not None and label_file is None]
    expected = (label,) if label is not None and label_file is None else ()
    options = replace(options or Options(), expected=expected, whole=True)
    options = replace(options, verbatim=(*options.verbatim, *filter(None, [group])))
    parts = [(paths[0], x) for x in sheets] if sheets else [(x, options.sheet) for x in paths]
    blocks = []
    notes = []
    joined = []
    as_text = label is None
    for path, sheet in parts:
        with open_table(path, replace(options, sheet=sheet)) as table:
            codes = (*options.missing, *options.undetected)
            table.require([*named, *(x.rpartition("=")[0] for x in codes if "=" in x)])
            blocks.append(table.read())
            notes += table.stray.notes(table.origin)
            as_text |= key(label) in map(key, table.source.text_columns)
            options = replace(options, first_index=table.source.first_index)
    if label_file is not None:
        blocks = list(map(label_file.join, blocks))
        joined = [label_file.id_column, *label_file.added]
        report(*label_file.notes())
    if label is None:
        if options.transpose is None:
            _refuse_transposed(blocks[0], blocks[1])
        names = class_names(paths, roles.classes or sheets)
        found = Classes(names, np.repeat([0, 1], list(map(len, blocks))), [], [])
    else:
        found = by_label(blocks, label, roles.classes, may_be_merged=label_file is None)
    blocks, found = of_two_classes(blocks, found._replace(notes=notes + found.notes), roles.null)
    return Cells(blocks, found, options, has_text_labels=as_text, joined=joined)


def by_label(
    blocks: list[Block], label: str, classes: Sequence[str] | None, may_be_merged: bool = False
) -> Classes:
    positions = [find_columns(block.origin, block.names, [label])[0] for block in blocks]
    where = f"{blocks[0].origin}, column {shown(blocks[0].names[positions[0]])}"
    spellings = [text for x, i in zip(blocks, positions, strict=True) for text in x.spellings(i)]
    if may_be_merged:
        refuse_block_labels(where, spellings)
    return find_classes(where, spellings, np.concatenate([b.rows for b in blocks]), classes)


def _refuse_transposed(first: Block, second: Block) -> None:
    """Raise an error if both files list the same variables down their first column."""
    corner = first.names[0]
    (first_names, other) = (block.spellings(0) for block in (first, second))
    if (
        not first.words(0).all()
        or len(set(first_names)) != len(first_names)
        or set(first_names) != set(other)
    ):
        return
    is_subject = SUBJECT_NAME.search(corner) or (ID_NAME.search(corner) and corner[0] != "(")
    by_columns = set(first.names[1:]) != set(second.names[1:]) or all(
        map(_SAMPLE_NAME.fullmatch, first.names[1:])
    )
    if VARIABLE_NAME.match(corner) or (by_columns and not is_subject):
        raise TableError(
            f"{first.origin}: it looks transposed, as both files list the same names in "
            f"{shown(corner)}; give --transpose if samples are columns, or else --no-transpose"
        )


def class_names(paths: Sequence[str], classes: Sequence[str] | None) -> list[str]:
    for names in (classes or [Path(path).stem for path in paths], paths):
        if label_key(names[0]) != label_key(names[1]):
            return [tidy(name) for name in names]
    raise TableError(f"{paths[0]}: it is given twice; give one file for each hypothesis")
