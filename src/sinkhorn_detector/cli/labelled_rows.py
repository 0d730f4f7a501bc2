"""Reading new rows with their classes and subjects, for a saved detector."""

from argparse import Namespace
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..assessment.doubts import ADAPTED_ON, LEFT_OUT, LEFT_UNDECIDED
from ..assessment.rates import Readings, Scored
from ..encoding.block import Block, find_columns
from ..encoding.class_column import checked_labels, find_class_column, note_class_column
from ..encoding.encoder import Observations
from ..encoding.schema import Schema
from ..findings import Note, note, report
from ..fitted import Fitted
from ..samples.subjects import INDEPENDENT, IdSource, SubjectIds
from ..text import listed, shown
from .common import class_of_all_rows, label_file
from .new_rows import new_rows
from .reservoir import Reservoir


class LabelledRows(NamedTuple):
    """Every row's score, class and subject, and as many of the rows themselves as can be held."""

    every: Readings
    held: Observations
    has_labels: bool


# What each command does with a few rows that cannot be judged.
OUTCOMES = {"evaluate": LEFT_UNDECIDED, "calibrate": LEFT_OUT, "adapt": ADAPTED_ON}


def labelled_rows(fitted: Fitted, arguments: Namespace) -> LabelledRows:
    """Read rows with their labels. Only ``adapt``, and ``calibrate`` with --all, do without."""
    if fitted.encoder.backbone is None:
        return _from_a_table(fitted, arguments)
    from .image_folders import new_images

    data, has_labels = new_images(fitted, arguments)
    every = _readings(fitted.model.decision(data.rows), data.labels, data.subject_ids)
    return LabelledRows(every, data, has_labels)


def _from_a_table(fitted: Fitted, arguments: Namespace) -> LabelledRows:
    schema = fitted.encoder.schema or Schema([])
    joiner = label_file(arguments)
    label = arguments.label
    classes = list(map(str, fitted.classes))
    if label is None and arguments.command == "evaluate":
        raise ValueError("give --label COLUMN")
    wanted = [] if joiner else [name for name in (label, arguments.group) if name is not None]
    doubts = fitted.doubts(OUTCOMES[arguments.command])
    unjudged = []
    reservoir = Reservoir()
    subject_ids = SubjectIds()
    skipped = 0
    scores = []
    labels = []
    ids: list[str | None] = []
    for number, batch in enumerate(new_rows(fitted, arguments, wanted)):
        block = batch.block.select(batch.samples)
        if joiner:
            block = joiner.join(block)
        if arguments.group:
            find_columns(block.origin, block.names, [arguments.group])
        if label is None and number == 0:
            label = _unnamed_class_column(block, classes, schema, arguments.command)
            # A report names the column, wherever it came from.
            arguments.label = label
        if label is None:
            block_labels = np.full(len(block), class_of_all_rows(arguments, classes))
        else:
            block_labels = checked_labels(block, label, classes, schema, arguments.classes)
        used = block_labels >= 0
        skipped += int(np.sum(~used))
        subject_ids = schema.ids(block.select(used), arguments.group)
        block_ids = subject_ids.values or [None] * used.sum()
        ids += block_ids
        labels.append(block_labels[used])
        encoded = batch.encoded.part(used)
        scores.append(fitted.model.decision(encoded.rows))
        unjudged.append(
            np.zeros(used.sum(), bool) if arguments.score_all else doubts.see(encoded) != ""
        )
        reservoir.add(encoded.rows, block_labels[used], block_ids)
    if not ids:
        raise ValueError(f"{arguments.data[0]}: no row has the class {listed(classes)}; add some")
    report(*doubts.conclusion())
    report(*(joiner.notes() if joiner else ()))
    if skipped:
        note(f"skipped {skipped:,} row(s) without a label or of other classes")

    if arguments.no_group and not arguments.group:
        subject_ids = INDEPENDENT
    elif subject_ids.values is not None:
        subject_ids = subject_ids._replace(values=ids)
    every = _readings(
        np.concatenate(scores), np.concatenate(labels), subject_ids, np.concatenate(unjudged)
    )
    held = _held(reservoir, every.measured, subject_ids)
    return LabelledRows(every, held, has_labels=label is not None)


def _unnamed_class_column(
    block: Block, classes: list[str], schema: Schema, command: str
) -> str | None:
    """Return the column of classes that ``calibrate`` must not overlook. ``adapt`` needs none."""
    column = find_class_column(block, classes, schema)
    if column is not None and command == "adapt":
        report(Note(f"the classes in {shown(column)} are not used", advice="--label uses them"))
        return None
    if column is not None:
        note_class_column(column)
    return column


def _readings(
    scores: Array, labels: Array, subject_ids: SubjectIds, unjudged: Array | None = None
) -> Readings:
    by_id = Scored(scores[:, None], labels, subject_ids.numbers(len(labels)), unjudged)
    if subject_ids.source is not IdSource.GUESS:
        return Readings(by_id, [by_id])
    by_row = by_id._replace(subjects=np.arange(len(labels)))
    return Readings(by_row, [by_row, by_id])


def _held(reservoir: Reservoir, every: Scored, subject_ids: SubjectIds) -> Observations:
    labels = every.labels
    positions, rows = reservoir.rows()
    if len(positions) < len(labels):
        note(f"bounds and calibration use {len(positions):,} rows, of subjects drawn at random")
    held_ids = subject_ids.part(np.isin(np.arange(len(labels)), positions))
    unjudged = None if every.unjudged is None else every.unjudged[positions]
    return Observations(rows, labels[positions], held_ids, unjudged=unjudged)
