"""Reading new rows, of a table or of images, for a saved detector."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from ..arrays import Array
from ..encoding.block import Block
from ..encoding.columns import Column, Encoded, FilledCells, encode
from ..encoding.schema import Schema
from ..findings import note
from ..fitted import Fitted
from ..inputs.table import open_table
from ..text import key
from .common import reading

BLOCK_IMAGES = 256


class NewRows(NamedTuple):
    """``encoded`` holds the block's ``samples``."""

    block: Block
    samples: Array
    encoded: Encoded


def new_rows(fitted: Fitted, arguments: Namespace, others: Sequence[str]) -> Iterator[NewRows]:
    """Yield the data in blocks, with the columns ``others``."""
    is_table = fitted.encoder.backbone is None
    return _table(fitted, arguments, others) if is_table else _images(fitted, arguments)


def _images(fitted: Fitted, arguments: Namespace) -> Iterator[NewRows]:
    from ..inputs.image_listing import listing
    from ..inputs.images import embedded

    images = listing(arguments.data)
    encoder = fitted.encoder.with_backbone_at(arguments.backbone)
    embeddings = embedded(encoder, images.files, with_changes=False)
    for start in range(0, len(images.files), BLOCK_IMAGES):
        rows = np.array(list(islice(embeddings, BLOCK_IMAGES)))[:, 0]
        block = images.block.select(start + np.arange(len(rows)))
        yield NewRows(block, np.ones(len(rows), bool), Encoded(rows, {}))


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
                yield NewRows(block, samples, encode(schema.columns, block.select(samples), gaps))
                bar.update(len(block))
    note(*table.stray.notes(table.origin), *gaps.notes())
