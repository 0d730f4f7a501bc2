"""Two classes of rows, from a table with a label column or from two tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..findings import Finding
from ..io.tables.block import Block, find_columns
from ..io.tables.cells import MISSING, TableError
from ..io.tables.label_file import LabelFile
from ..io.tables.reader import open_table
from ..io.tables.source import Options
from ..samples.subjects import SubjectIds, how_to_overrule
from ..text import key, listed, shown, tidy
from .classes import Classes, find_classes, label_key, refuse_block_labels, typed
from .column_roles import ID_NAME, SUBJECT_NAME, choose_columns
from .columns import Column, FilledCells, encode
from .design import Design, IdColumn
from .schema import Schema
from .suspicions import leak_findings, missing_code_findings

_VARIABLE_NAME = re.compile(
    r"(gene|probe|feature|protein|peptide|metabolite|variable|marker|transcript|otu|taxon|analyte"
    r"|compound|symbol|wavelength|id_ref)",
    re.IGNORECASE,
)
_SAMPLE_NAME = re.compile(
    r"(rep(licate)?|sample|patient|subject|gsm|ctrl|control|case)[\W_]?\d+", re.I
)


@dataclass(frozen=True)
class Roles:
    """What the user said of a table's classes and columns."""

    label: str | None = None
    classes: Sequence[str] | None = None
    null: str | None = None
    ignore: Sequence[str] = ()
    keep: Sequence[str] = ()
    categories: Sequence[str] = ()
    keep_constant: bool = False
    group: str | None = None
    # Whether to look for a column of subjects where ``group`` names none.
    find_group: bool = False
    # Columns that a file of labels brought. They are not learned from, but may name subjects.
    joined: Sequence[str] = ()


@dataclass
class Labelled:
    """``labels`` is 0 for ``classes[0]``, which is H1. Cells to be filled are NaN in ``rows``."""

    rows: Array
    labels: Array
    classes: list[str]
    schema: Schema
    notes: list[str]
    findings: list[Finding]
    # The rows that were used, for each file.
    blocks: list[Block]
    # Whether the labels are text, even where they look like numbers.
    as_text: bool = False

    @property
    def typed_classes(self) -> Array:
        """The classes as a Python program would read them from the file."""
        return typed(self.classes, self.as_text or self.schema.by_rule)

    def ids(self, column: str) -> list[str]:
        """Return the text of any column of the files, for each row."""
        return [text for block in self.blocks for text in block.ids(column)]

    @cached_property
    def subject_ids(self) -> SubjectIds:
        parts = [self.schema.ids(block) for block in self.blocks]
        if parts[0].values is None:
            return SubjectIds()
        return parts[0]._replace(values=[text for part in parts for text in part.values or ()])


def read_labelled(
    paths: Sequence[str],
    roles: Roles,
    options: Options | None = None,
    sheets: Sequence[str] | None = None,
    label_file: LabelFile | None = None,
) -> Labelled:
    """Read the training rows from files.

    With a label, the files are parts of one table. Without, there is one for each class, or one of
    its ``sheets``.
    """
    label = roles.label
    group = roles.group
    named = [name for name in (label, group) if name is not None and label_file is None]
    options = replace(options or Options(), expected=tuple(named[: label is not None]), whole=True)
    options = replace(options, verbatim=(*options.verbatim, *filter(None, [group])))
    parts = [(paths[0], x) for x in sheets] if sheets else [(x, options.sheet) for x in paths]
    blocks = []
    notes = []
    as_text = label is None
    for path, sheet in parts:
        with open_table(path, replace(options, sheet=sheet)) as table:
            table.require([*named, *(x.rpartition("=")[0] for x in options.missing if "=" in x)])
            blocks.append(table.read())
            notes += table.stray.notes(table.origin)
            as_text |= key(label) in map(key, table.text_columns)
            options = replace(options, first_index=table.first_index)
    if label_file is not None:
        blocks = list(map(label_file.join, blocks))
        roles = replace(roles, joined=[label_file.id_column, *label_file.added])
        notes += label_file.notes()
    if label is None:
        if options.transpose is None:
            _refuse_transposed(blocks[0], blocks[1])
        names = class_names(paths, roles.classes or sheets)
        found = Classes(names, np.repeat([0, 1], list(map(len, blocks))), [], [])
    else:
        found = by_label(blocks, label, roles.classes, may_be_merged=label_file is None)
    data = learn(blocks, found, roles)
    schema = replace(
        data.schema, missing=list(options.missing), first_index=options.first_index, label=label
    )
    return replace(data, schema=schema, notes=[*notes, *data.notes], as_text=as_text)


def learn(
    blocks: list[Block], found: Classes, roles: Roles, embeddings: Array | None = None
) -> Labelled:
    """Choose the columns and the subjects. Images bring ``embeddings``, one for each used row."""
    used = np.split(found.labels >= 0, np.cumsum(list(map(len, blocks)))[:-1])
    blocks = [
        x if is_used.all() else x.select(is_used) for x, is_used in zip(blocks, used, strict=True)
    ]
    names = found.names
    labels = found.labels[found.labels >= 0]
    null = roles.null
    if null is not None:
        if label_key(null) not in map(label_key, names):
            origin = blocks[0].origin
            raise TableError(f"{origin}: no class is {shown(null)}; choose from {listed(names)}")
        if label_key(null) != label_key(names[0]):
            names = names[::-1]
            labels = 1 - labels

    def matrix(*named: str | None) -> tuple[list[Column], Array, list[str]]:
        if embeddings is not None:
            return [], embeddings, []
        left_out = [*roles.ignore, *roles.joined, *filter(None, named)]
        gaps = FilledCells()
        columns, why = choose_columns(
            blocks, left_out, roles.keep, roles.categories, roles.keep_constant
        )
        rows = np.vstack([encode(columns, block, gaps) for block in blocks])
        return columns, rows, [*why, *gaps.notes()]

    columns, rows, notes = matrix(roles.label, roles.group)
    design = Design(blocks, columns, rows, labels, roles.label or "")
    subjects = None
    ignored = set(map(key, roles.ignore))
    if roles.group is not None:
        subjects = IdColumn(_require_ids(blocks, roles.group))
    elif roles.find_group and (
        guess := design.subjects({*map(key, [*roles.keep, *roles.categories])}, ignored)
    ):
        subjects, evidence = guess
        name = subjects.column
        # Numbers under an ordinary name may be a measurement of the subject, such as an age.
        is_measured = any(x.name == name and x.categories is None for x in columns)
        if len(columns) > 1 and (not is_measured or SUBJECT_NAME.search(name)):
            columns, rows, notes = matrix(roles.label, name)
        shared = f"the start of a {shown(name)}" if subjects.endings else f"a {shown(name)}"
        notes.append(
            f"rows that share {shared} {evidence}, so it is used as the group: folds and bounds "
            f"count each subject once. {how_to_overrule()}"
        )
    findings = design.findings(subjects)
    if subjects is None and roles.find_group:
        subjects = design.distinct_ids(ignored)
    if columns:
        reported_columns = {name for finding in findings for name in finding.columns}
        findings += leak_findings(columns, rows, labels, exclude=reported_columns)
        findings += missing_code_findings(columns, rows)
    schema = Schema(columns, other_classes=found.others, by_rule=found.by_rule)
    if subjects is not None:
        schema = replace(
            schema,
            group=subjects.column,
            endings=subjects.endings,
            group_is_guess=subjects.is_guess,
        )
    return Labelled(rows, labels, names, schema, [*found.notes, *notes], findings, blocks)


def by_label(
    blocks: list[Block], label: str, classes: Sequence[str] | None, may_be_merged: bool = False
) -> Classes:
    positions = [find_columns(block.origin, block.names, [label])[0] for block in blocks]
    where = f"{blocks[0].origin}, column {shown(blocks[0].names[positions[0]])}"
    spellings = [text for x, i in zip(blocks, positions, strict=True) for text in x.spellings(i)]
    if may_be_merged:
        refuse_block_labels(where, spellings)
    return find_classes(where, spellings, np.concatenate([b.rows for b in blocks]), classes)


def _require_ids(blocks: list[Block], group: str) -> str:
    """Check that every row has an id, and return the column's name as the table spells it."""
    for block in reversed(blocks):
        (column,) = find_columns(block.origin, block.names, [group])
        for row, text in enumerate(block.ids(group)):
            if key(text) in MISSING:
                raise block.fault(row, column, "it names no subject; fill it in or remove the row")
    return block.names[column]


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
    if _VARIABLE_NAME.match(corner) or (by_columns and not is_subject):
        raise TableError(
            f"{first.origin}: it looks transposed, as both files list the same names in "
            f"{shown(corner)}; give --transpose if samples are columns, or else --no-transpose"
        )


def class_names(paths: Sequence[str], classes: Sequence[str] | None) -> list[str]:
    for names in (classes or [Path(path).stem for path in paths], paths):
        if label_key(names[0]) != label_key(names[1]):
            return [tidy(name) for name in names]
    raise TableError(f"{paths[0]}: it is given twice; give one file for each hypothesis")
