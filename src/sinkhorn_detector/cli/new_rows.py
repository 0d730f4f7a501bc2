"""Reading new rows for a saved detector."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ..arrays import Array
from ..fitting.sample import Sample, sample_of
from ..io.storage import SavedDetector
from ..io.tables.block import Block, find_columns
from ..io.tables.cells import MISSING, key, listed, shown
from ..io.tables.classes import assign
from ..io.tables.encoder import Column, FilledCells, encode
from ..io.tables.filling import filled
from ..io.tables.reader import open_table
from ..io.tables.schema import Schema
from ..io.tables.subjects import subject_numbers
from ..io.tables.suspicions import RangeWatch
from .common import note, reading, warn

# Of each class, the most cells that are held for bounds and calibration.
MAX_HELD_CELLS = 20_000_000


class NewRows(NamedTuple):
    """``rows`` are the numbers of the block's ``samples``."""

    block: Block
    samples: Array
    rows: Array


class LabelledRows(NamedTuple):
    """Every row's class, score and subject, and as many of the rows themselves as can be held."""

    labels: Array
    scores: Array
    groups: Array
    held: Sample | None


def _schema(saved: SavedDetector, names: Sequence[str], others: Sequence[str]) -> Schema:
    """A detector fitted in Python has no table of its own: its columns are numbers."""
    if saved.schema is not None:
        return saved.schema
    detector = saved.model.detector
    wanted = [] if saved.input_names is None else list(saved.input_names)
    wanted = wanted or [name for name in names if key(name) not in map(key, others)]
    if len(wanted) != len(detector.units):
        raise ValueError(
            f"it has {len(wanted)} columns, and the detector was fitted on "
            f"{len(detector.units)} without names; give exactly those, in their order"
        )
    return Schema([Column(name) for name in wanted], np.median(saved.model.sample.rows, axis=0), [])


@contextmanager
def new_rows(
    saved: SavedDetector, arguments: Namespace, others: Sequence[str]
) -> Iterator[Iterator[NewRows]]:
    """The data file in blocks; it must have the columns ``others`` too. Notes follow at the end."""
    known = saved.schema.names if saved.schema else saved.input_names
    options = reading(arguments)
    group = [saved.schema.group] if saved.schema and saved.schema.group else []
    options = replace(
        options,
        expected=(*([] if known is None else known), *others),
        missing=(*options.missing, *(saved.schema.missing if saved.schema else ())),
        verbatim=(*others, *group),
    )
    with open_table(arguments.data, options) as table:
        try:
            schema = _schema(saved, table.names, others)
        except ValueError as error:
            raise ValueError(f"{table.origin}: {error}") from None
        table.require([*schema.names, *others])
        gaps, watch = FilledCells(), RangeWatch(schema.encoded_names, saved.model.detector)

        def blocks() -> Iterator[NewRows]:
            with tqdm(desc="scoring", unit=" rows", delay=2, leave=False, disable=None) as bar:
                for block, samples in table.blocks():
                    for row in np.flatnonzero(samples & _unmeasured(schema, block)):
                        table.stray.set_aside("no measurement", block.rows[row])
                        samples[row] = False
                    rows = encode(schema.columns, block.select(samples), gaps)
                    watch.see(rows)
                    yield NewRows(block, samples, filled(rows, schema.fill))
                    bar.update(len(block))

        yield blocks()
    note([*table.stray.notes(table.origin), *gaps.notes()])
    warn(watch.warnings())


def _unmeasured(schema: Schema, block: Block) -> Array:
    """Rows in which every column that the detector reads is missing."""
    positions = find_columns(block.origin, block.names, schema.names)
    empty = np.isnan(block.numbers[:, positions]).sum(axis=1) == len(positions)
    for row in np.flatnonzero(empty).tolist():
        cells = block.cells(row)
        texts = [
            (x, cells.get(i, "").casefold()) for x, i in zip(schema.columns, positions, strict=True)
        ]
        empty[row] = all(text in MISSING and text not in (x.categories or ()) for x, text in texts)
    return empty


def labelled_rows(saved: SavedDetector, arguments: Namespace) -> LabelledRows:
    """Without ``--label``, every row is of the null class."""
    schema, detector = saved.schema, saved.model.detector
    group = arguments.group or (schema and schema.group)
    labels, scores, held, ids = [], [], [], []
    skipped, room = 0, np.full(2, MAX_HELD_CELLS // len(detector.units))
    others = [name for name in (arguments.label, arguments.group) if name is not None]
    with new_rows(saved, arguments, others) as blocks:
        for whole, samples, rows in blocks:
            block = whole.select(samples)
            own = _labels(saved, block, arguments.label)
            skipped += int(np.sum(own < 0))
            block, rows, own = block.select(own >= 0), rows[own >= 0], own[own >= 0]
            has_ids = group and key(group) in map(key, block.names)
            ids += block.ids(group) if group and has_ids else [""] * len(block)
            labels.append(own)
            scores.append(detector.decision(rows))
            held.append((room[own] > 0, rows[room[own] > 0]))
            room -= np.bincount(own, minlength=2)
    if not ids:
        raise ValueError(
            f"{arguments.data}: no row has the class {listed(saved.classes)}; add some"
        )
    if skipped:
        note([f"skipped {skipped:,} row(s) without a label or of other classes"])
    every_label, groups = np.concatenate(labels), subject_numbers(ids)
    kept, rows = (np.concatenate(parts) for parts in zip(*held, strict=True))
    trained_on = set(schema.subjects if schema else ())
    is_new = np.array([key(text) not in trained_on for text in ids])[kept]
    if not is_new.all():
        note(
            [f"{np.sum(~is_new):,} row(s) are of subjects that were trained on, and prove nothing"]
        )
    parts = rows[is_new], every_label[kept][is_new], groups[kept][is_new]
    sample = sample_of(*parts) if is_new.any() else None
    return LabelledRows(every_label, np.concatenate(scores), groups, sample)


def _labels(saved: SavedDetector, block: Block, label: str | None) -> Array:
    """0, 1, or -1 for a row to pass over."""
    if label is None:
        return np.zeros(len(block), int)
    (column,) = find_columns(block.origin, block.names, [label])
    keys, names = (
        [text.casefold() for text in block.spellings(column)],
        list(map(str, saved.classes)),
    )
    # Only classes that the training table had too are passed over; any other may be a typo.
    skippable = MISSING | set(saved.schema.other_classes if saved.schema else ())
    labels = assign(keys, names, bool(saved.schema and saved.schema.by_rule))
    for row in np.flatnonzero(labels < 0).tolist():
        if keys[row] not in skippable:
            problem = f"{shown(keys[row])} is neither of the classes {listed(names)}"
            raise block.fault(row, column, f"{problem}; correct the label or remove the row")
    return labels
