"""Reading new rows, of a table or of images, for a saved detector."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from hashlib import blake2b
from itertools import islice
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ..arrays import Array
from ..encoding.classes import assign
from ..encoding.columns import Column, FilledCells, encode
from ..encoding.encoder import Observations
from ..encoding.schema import Schema
from ..findings import note, report
from ..fitted import Fitted
from ..io.tables.block import Block, find_columns
from ..io.tables.cells import MISSING
from ..io.tables.reader import open_table
from ..samples.sample import Sample
from ..samples.subjects import INDEPENDENT, IdSource, SubjectIds
from ..text import key, listed, shown
from .common import label_file, reading

# Of each class, the most cells that are held for bounds and calibration.
MAX_HELD_CELLS = 20_000_000
BLOCK_IMAGES = 256


class NewRows(NamedTuple):
    """``rows`` are the numbers of the block's ``samples``."""

    block: Block
    samples: Array
    rows: Array
    variants: Array | None = None


class LabelledRows(NamedTuple):
    """Every row's score, class and subject, and as many of the rows themselves as can be held."""

    scores: Array
    every: Sample
    held: Observations
    has_labels: bool


def new_rows(
    fitted: Fitted, arguments: Namespace, others: Sequence[str], moves: bool, changed: bool = False
) -> Iterator[NewRows]:
    """Yield the data in blocks, with the columns ``others``.

    ``moves`` is as in ``Watch.findings``.
    """
    watch = fitted.watch()
    for batch in (
        _images(fitted, arguments, changed)
        if fitted.encoder.backbone
        else _table(fitted, arguments, others)
    ):
        watch.see(batch.rows)
        yield batch
    report(*watch.findings(moves))


def _images(fitted: Fitted, arguments: Namespace, changed: bool) -> Iterator[NewRows]:
    from ..io.images.changes import CAMERA, CLEAN
    from ..io.images.folders import listing

    assert fitted.encoder.backbone is not None
    backbone = replace(
        fitted.encoder.backbone, name=arguments.backbone or fitted.encoder.backbone.name
    )
    block, files = listing(arguments.data)
    embeddings = backbone.embeddings(files, CAMERA if changed else CLEAN)
    for start in range(0, len(files), BLOCK_IMAGES):
        found = np.array(list(islice(embeddings, BLOCK_IMAGES)))
        listed_images = block.select(start + np.arange(len(found)))
        yield NewRows(
            listed_images, np.ones(len(found), bool), found[:, 0], found if changed else None
        )


def _table(fitted: Fitted, arguments: Namespace, others: Sequence[str]) -> Iterator[NewRows]:
    if len(arguments.data) > 1:
        raise ValueError("this detector was fitted on a table; give one file")
    names = () if fitted.encoder.input_names is None else fitted.encoder.input_names
    schema = fitted.encoder.schema or Schema(list(map(Column, names)))
    width = fitted.encoder.width
    options = reading(arguments)
    options = replace(options, expected=tuple(others), width=None if schema.columns else width)
    with open_table(arguments.data[0], schema.reading(options)) as table:
        if not schema.columns:
            # Plain numbers without names, from Python.
            barred = {*map(key, others), *map(key, options.verbatim)}
            schema = Schema([Column(name) for name in table.names if key(name) not in barred])
            if len(schema.columns) != width:
                raise ValueError(
                    f"{table.origin}: it has {len(schema.columns)} columns, and the detector was "
                    f"fitted on {width} without names; give exactly those, in their order"
                )
        table.require([*schema.names, *others])
        gaps = FilledCells()
        with tqdm(desc="scoring", unit=" rows", delay=2, leave=False, disable=None) as bar:
            for block, samples in table.blocks():
                for row in np.flatnonzero(samples & _unmeasured(schema, block)):
                    table.stray.set_aside("no measurement", block.rows[row])
                    samples[row] = False
                yield NewRows(block, samples, encode(schema.columns, block.select(samples), gaps))
                bar.update(len(block))
    note(*table.stray.notes(table.origin), *gaps.notes())


def _unmeasured(schema: Schema, block: Block) -> Array:
    """Return the rows in which every column that the detector reads is missing."""
    positions = find_columns(block.origin, block.names, schema.names)
    empty = np.isnan(block.numbers[:, positions]).sum(axis=1) == len(positions)
    for row in np.flatnonzero(empty).tolist():
        cells = block.cells(row)
        texts = [
            (x, cells.get(i, "").casefold()) for x, i in zip(schema.columns, positions, strict=True)
        ]
        empty[row] = all(text in MISSING and text not in (x.categories or ()) for x, text in texts)
    return empty


def labelled_rows(fitted: Fitted, arguments: Namespace, usual: int | None) -> LabelledRows:
    """Read labelled rows. Without labels, all are of the class ``usual``, unless it is None."""
    schema = fitted.encoder.schema or Schema([])
    joiner = label_file(arguments)
    label, classes = _label_column(fitted, arguments)
    if label is None and usual is None:
        raise ValueError("give --label COLUMN, or for images a folder for each class")
    others = [] if joiner else [name for name in (label, arguments.group) if name is not None]
    changed = label is not None and fitted.model.sample.variants is not None
    held = _Held()
    skipped = 0
    subject_ids = SubjectIds()
    scores = []
    labels = []
    ids = list[str | None]()
    for block, samples, rows, variants in new_rows(fitted, arguments, others, False, changed):
        block = joiner.join(block.select(samples)) if joiner else block.select(samples)
        find_columns(block.origin, block.names, [*filter(None, [arguments.group])])
        block_labels = (
            np.full(len(block), usual) if label is None else _labels(schema, block, label, classes)
        )
        used = block_labels >= 0
        skipped = skipped + int(np.sum(block_labels < 0))
        subject_ids = schema.ids(block.select(used), arguments.group)
        first = len(ids)
        ids += subject_ids.values or [None] * used.sum()
        labels.append(block_labels[used])
        scores.append(fitted.model.decision(rows[used]))
        held.add((rows if variants is None else variants)[used], block_labels[used], ids[first:])
    if not ids:
        raise ValueError(f"{arguments.data[0]}: no row has the class {listed(classes)}; add some")
    note(*(joiner.notes() if joiner else ()))
    if skipped:
        note(f"skipped {skipped:,} row(s) without a label or of other classes")
    (index, rows) = held.rows()
    every = np.concatenate(labels)
    if arguments.no_group and not arguments.group:
        subject_ids = INDEPENDENT
    elif subject_ids.values is not None:
        subject_ids = subject_ids._replace(values=ids)
    if len(index) < len(ids):
        note(f"bounds and calibration use {len(index):,} rows, of subjects drawn at random")
    held_ids = subject_ids.part(np.isin(np.arange(len(ids)), index))
    data = Observations(rows, every[index], held_ids)
    if changed:
        data = data._replace(rows=rows[:, 0], variants=rows)
    clusters = subject_ids.numbers(len(ids))
    subjects = np.arange(len(ids)) if subject_ids.source is IdSource.GUESS else clusters
    sample = Sample(every[:, None], every, subjects, clusters)
    return LabelledRows(np.concatenate(scores), sample, data, label is not None)


class _Held:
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
        self._count = self._count + len(ids)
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


def _label_column(fitted: Fitted, arguments: Namespace) -> tuple[str | None, list[str]]:
    """With the names of H1 and H2 in it. Images are labelled by folders that are named after the
    classes, or else, if two are given to evaluate, by their order."""
    classes = list(map(str, fitted.classes))
    if arguments.label is not None or fitted.encoder.backbone is None:
        return arguments.label, classes
    from ..io.images.folders import FOLDER, listing

    folders = list(dict.fromkeys(listing(arguments.data)[0].ids(FOLDER)))
    named = assign(list(map(key, folders)), classes, False)
    if (named >= 0).all():
        return FOLDER, classes
    if len(folders) == len(arguments.data) == 2 and arguments.command == "evaluate":
        folders = folders[::-1] if named[0] == 1 or named[1] == 0 else folders
        note(f"{listed(folders)} are taken as {listed(classes)}")
        return FOLDER, folders
    return None, classes


def _labels(schema: Schema, block: Block, label: str, names: list[str]) -> Array:
    """Return 0 or 1 for each row, or -1 for a row to pass over."""
    (column,) = find_columns(block.origin, block.names, [label])
    keys = [text.casefold() for text in block.spellings(column)]
    # Only classes that the training table had too are passed over; any other may be a typo.
    skippable = MISSING | set(schema.other_classes)
    labels = assign(keys, names, schema.by_rule)
    for row in np.flatnonzero(labels < 0).tolist():
        if keys[row] not in skippable:
            problem = f"{shown(keys[row])} is neither of the classes {listed(names)}"
            raise block.fault(row, column, f"{problem}; correct the label or remove the row")
    return labels
