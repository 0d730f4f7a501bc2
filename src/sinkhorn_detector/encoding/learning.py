"""Fitting the encoder: choosing columns and subjects, and checking what they say of the classes."""

from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..cell_values import MISSING
from ..findings import Finding, Note, option, report
from ..samples.sample import has_both
from ..samples.subjects import IdSource, SubjectIds, how_to_overrule
from ..text import key, shown
from .block import Block, find_columns
from .cells import Cells, Roles
from .codes import refuse_codes
from .column_roles import SUBJECT_NAME, choose_columns
from .columns import Column, FilledCells, encode
from .design import Design, IdColumn
from .encoder import Encoder, Observations
from .schema import Schema
from .suspicions import leak_findings, mixed_unit_findings, numeric_columns

# An array's columns of whole numbers are read as text to look for batches, in so many rows.
DESIGN_ROWS = 2000


def _matrix(
    cells: Cells, roles: Roles, group: str | None
) -> tuple[list[Column], Array, list[Note]]:
    """Return the columns to learn from, their numbers, and notes on what was left out or filled."""
    left_out = [*roles.ignore, *cells.joined, *filter(None, [roles.label, group])]
    keep_constant = roles.are_pixels or roles.are_numbers
    columns, notes = choose_columns(
        cells.blocks, left_out, roles.keep, roles.categories, keep_constant
    )
    gaps = FilledCells()
    rows = np.vstack([encode(columns, block, gaps).rows for block in cells.blocks])
    return columns, rows, [*notes, *map(Note, gaps.notes())]


def from_table(
    cells: Cells, roles: Roles, embeddings: Array | None = None
) -> tuple[Encoder, Observations]:
    """Return the encoder for these training rows, and the rows as it encodes them.

    Images bring their ``embeddings``, and their cells then only name subjects and batches.
    """
    classes = cells.classes
    columns: list[Column] = []
    notes: list[Note] = []
    if embeddings is None:
        columns, rows, notes = _matrix(cells, roles, roles.group)
    else:
        rows = embeddings
    design = Design(cells.blocks, columns, rows, classes.labels, roles.label or "")
    subjects = None
    ignored = set(map(key, roles.ignore))
    if roles.group is not None:
        subjects = IdColumn(_require_ids(cells.blocks, roles.group))
    elif roles.find_group and (
        guess := design.subjects({*map(key, [*roles.keep, *roles.categories])}, ignored)
    ):
        subjects, evidence = guess
        name = subjects.column
        # Numbers under an ordinary name may be a measurement of the subject, such as an age.
        is_measured = any(x.name == name and x.categories is None for x in columns)
        if len(columns) > 1 and (not is_measured or SUBJECT_NAME.search(name)):
            columns, rows, notes = _matrix(cells, roles, name)
        shared = f"the start of a {shown(name)}" if subjects.endings else f"a {shown(name)}"
        message = (
            f"rows that share {shared} {evidence}, so it is used as the group: folds and bounds "
            "count each subject once"
        )
        notes.append(Note(message, advice=how_to_overrule()))
    of_design = design.findings(subjects, ignored)
    findings = _with_column_checks(of_design, columns, rows, classes.labels, roles)
    if subjects is None and roles.find_group:
        subjects = design.distinct_ids(ignored)
    schema = Schema(
        columns,
        other_classes=classes.others,
        by_rule=classes.by_rule,
        in_rest=classes.in_rest,
        missing=list(cells.reading.missing),
        undetected=list(cells.reading.undetected),
        first_index=cells.reading.first_index,
        decimal=cells.reading.decimal,
        label=roles.label,
    )
    if subjects is not None:
        schema = replace(
            schema,
            group=subjects.column,
            endings=subjects.endings,
            group_is_guess=subjects.is_guess,
        )
    report(*map(Note, classes.notes), *notes, *findings)
    data = Observations(rows, classes.labels, _subject_ids(schema, cells, roles))
    return Encoder(rows.shape[1], schema), data


def from_numbers(
    rows: Array, labels: Array, ids: SubjectIds, roles: Roles, input_names: Array | None
) -> tuple[Encoder, Observations]:
    """Do the same for numbers that are all used as they are. They get the checks of a table."""
    encoder = Encoder(rows.shape[1], input_names=input_names)
    if not roles.are_pixels:
        names = encoder.encoded_names
        columns = [Column(name) for name in names]
        some = slice(None, None, len(rows) // DESIGN_ROWS + 1)
        block = Block("X", names, np.arange(len(rows))[some], rows[some])
        of_design = []
        if has_both(labels[some]):
            of_design = Design([block], columns, rows[some], labels[some], "").findings(None, ())
        report(*_with_column_checks(of_design, columns, rows, labels, roles))
    return encoder, Observations(rows, labels, ids)


def _subject_ids(schema: Schema, cells: Cells, roles: Roles) -> SubjectIds:
    parts = [schema.ids(block) for block in cells.blocks]
    in_table = parts[0]
    if in_table.values is not None:
        in_table = in_table._replace(values=[text for x in parts for text in x.values or ()])
    return chosen_ids(in_table, cells.subject_ids, is_named=roles.group is not None)


def chosen_ids(in_table: SubjectIds, from_elsewhere: SubjectIds, is_named: bool) -> SubjectIds:
    """Return the surest subjects. ``is_named`` says whether the user named the table's column."""
    if is_named:
        return in_table._replace(source=IdSource.USER)
    if from_elsewhere.source is IdSource.USER:
        return from_elsewhere
    has_header = in_table.values is not None and in_table.source is IdSource.HEADER
    return in_table if has_header or from_elsewhere.values is None else from_elsewhere


def _with_column_checks(
    findings: list[Finding], columns: list[Column], rows: Array, labels: Array, roles: Roles
) -> list[Finding]:
    if not columns:
        return findings
    reported = {name for finding in findings for name in finding.columns}
    leaks = leak_findings(columns, rows, labels, exclude=reported)
    if roles.are_pixels or roles.has_no_codes:
        return [*findings, *leaks]
    names, values = numeric_columns(columns, rows)
    is_checked = ~np.isin(list(map(key, names)), list(map(key, roles.keep)))
    names, values = names[is_checked], values if is_checked.all() else values[:, is_checked]
    refuse_codes(names, values, otherwise=f"if it is a measurement, name it in {option('keep')}")
    return [*findings, *leaks, *mixed_unit_findings(names, values, labels)]


def _require_ids(blocks: list[Block], group: str) -> str:
    """Check that every row has an id, and return the column's name as the table spells it."""
    for block in reversed(blocks):
        (column,) = find_columns(block.origin, block.names, [group])
        for row, text in enumerate(block.ids(group)):
            if key(text) in MISSING:
                raise block.fault(row, column, "it names no subject; fill it in or remove the row")
    return block.names[column]
