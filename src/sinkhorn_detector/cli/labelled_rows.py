"""Reading new rows with their classes and subjects, for a saved detector."""

from argparse import Namespace
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..encoding.class_column import checked_labels, find_class_column, labels_in, note_class_column
from ..encoding.encoder import Observations
from ..encoding.schema import Schema
from ..findings import note
from ..fitted import Fitted
from ..io.tables.block import Block, find_columns
from ..samples.sample import Sample
from ..samples.subjects import INDEPENDENT, IdSource, SubjectIds
from ..text import listed, shown
from .common import label_file
from .new_rows import new_rows

# The most cells of each class that are held in memory for bounds and calibration.
MAX_HELD_CELLS = 20_000_000


class LabelledRows(NamedTuple):
    """Every row's score, class and subject, and as many of the rows themselves as can be held."""

    scores: Array
    every: Sample
    held: Observations
    has_labels: bool


def labelled_rows(fitted: Fitted, arguments: Namespace, usual: int | None) -> LabelledRows:
    """Read labelled rows. Without labels, all are of the class ``usual``, unless it is None."""
    if fitted.encoder.backbone is None:
        return _from_a_table(fitted, arguments, usual)
    from .image_folders import new_images

    data, has_labels = new_images(fitted, arguments, usual)
    every = _without_rows(data.labels, data.subject_ids)
    return LabelledRows(fitted.model.decision(data.rows), every, data, has_labels)


def _from_a_table(fitted: Fitted, arguments: Namespace, usual: int | None) -> LabelledRows:
    schema = fitted.encoder.schema or Schema([])
    joiner = label_file(arguments)
    label = arguments.label
    classes = list(map(str, fitted.classes))
    if label is None and usual is None:
        raise ValueError("give --label COLUMN")
    wanted = [] if joiner else [name for name in (label, arguments.group) if name is not None]
    is_label_found = False
    reservoir = _Reservoir()
    subject_ids = SubjectIds()
    skipped = 0
    scores = []
    labels = []
    ids: list[str | None] = []
    for number, batch in enumerate(new_rows(fitted, arguments, wanted, moves=False)):
        block = batch.block.select(batch.samples)
        if joiner:
            block = joiner.join(block)
        if arguments.group:
            find_columns(block.origin, block.names, [arguments.group])
        if label is None and number == 0:
            label = _unnamed_class_column(block, classes, schema, arguments.command)
            is_label_found = label is not None
        if label is None:
            block_labels = np.full(len(block), usual)
        elif is_label_found:
            block_labels = labels_in(block, label, classes, schema)
        else:
            block_labels = checked_labels(block, label, classes, schema, arguments.classes)
        used = block_labels >= 0
        skipped += int(np.sum(~used))
        subject_ids = schema.ids(block.select(used), arguments.group)
        block_ids = subject_ids.values or [None] * used.sum()
        ids += block_ids
        labels.append(block_labels[used])
        scores.append(fitted.model.decision(batch.rows[used]))
        reservoir.add(batch.rows[used], block_labels[used], block_ids)
    if not ids:
        raise ValueError(f"{arguments.data[0]}: no row has the class {listed(classes)}; add some")
    note(*(joiner.notes() if joiner else ()))
    if skipped:
        note(f"skipped {skipped:,} row(s) without a label or of other classes")

    if arguments.no_group and not arguments.group:
        subject_ids = INDEPENDENT
    elif subject_ids.values is not None:
        subject_ids = subject_ids._replace(values=ids)
    every = _without_rows(np.concatenate(labels), subject_ids)
    held = _held(reservoir, every.labels, subject_ids)
    return LabelledRows(np.concatenate(scores), every, held, has_labels=label is not None)


def _unnamed_class_column(
    block: Block, classes: list[str], schema: Schema, command: str
) -> str | None:
    """Return the column of classes that ``calibrate`` must not overlook. ``adapt`` needs none."""
    column = find_class_column(block, classes, schema)
    if column is not None and command == "adapt":
        note(f"the classes in {shown(column)} are not used; --label uses them")
        return None
    if column is not None:
        note_class_column(column)
    return column


def _without_rows(labels: Array, subject_ids: SubjectIds) -> Sample:
    """Return a sample that has only classes and subjects, which is enough to count errors."""
    clusters = subject_ids.numbers(len(labels))
    subjects = np.arange(len(labels)) if subject_ids.source is IdSource.GUESS else clusters
    return Sample(np.empty((len(labels), 0)), labels, subjects, clusters)


def _held(reservoir: "_Reservoir", labels: Array, subject_ids: SubjectIds) -> Observations:
    positions, rows = reservoir.rows()
    if len(positions) < len(labels):
        note(f"bounds and calibration use {len(positions):,} rows, of subjects drawn at random")
    held_ids = subject_ids.part(np.isin(np.arange(len(labels)), positions))
    return Observations(rows, labels[positions], held_ids)


class _Reservoir:
    """As many whole subjects of each class as there is room for, drawn by a hash of their ids."""

    def __init__(self) -> None:
        self._parts: list[tuple[Array, ...]] = []
        self._count = 0
        self._room = 0
        self._random = np.random.default_rng(0)

    def add(self, rows: Array, labels: Array, ids: list[str | None]) -> None:
        lots = self._random.random(len(ids))
        for i, subject in enumerate(ids):
            if subject is not None:
                lots[i] = int.from_bytes(blake2b(subject.encode(), digest_size=6).digest()) / 2**48
        self._parts.append((self._count + np.arange(len(ids)), rows, labels, lots))
        self._count += len(ids)
        self._room = MAX_HELD_CELLS // int(np.prod(rows.shape[1:]))
        if sum(len(part[0]) for part in self._parts) > 3 * self._room:
            self.rows()

    def rows(self) -> tuple[Array, Array]:
        """Return their numbers among all rows, and the rows."""
        index, rows, labels, lots = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(lots, kind="stable")
        kept = np.sort(np.concatenate([order[labels[order] == k][: self._room] for k in (0, 1)]))
        self._parts = [(index[kept], rows[kept], labels[kept], lots[kept])]
        return self._parts[0][0], self._parts[0][1]
