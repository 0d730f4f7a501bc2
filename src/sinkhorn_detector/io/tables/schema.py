"""The preprocessing that a detector fitted on a table carries with it."""

import warnings
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...arrays import Array
from .columnar import frame_source
from .encoder import Column, FilledCells, encode
from .filling import filled
from .reader import Block, Table
from .source import Options


@dataclass
class Schema:
    columns: list[Column]
    fill: Array
    # Keys of the training table's classes that were not chosen.
    other_classes: list[str]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def rows(self, block: Block, gaps: FilledCells) -> Array:
        return filled(encode(self.columns, block, gaps), self.fill)

    def frame_rows(self, frame: Any) -> Array:
        gaps = FilledCells()
        rows = self.rows(next(Table("DataFrame", frame_source(frame), Options()).blocks()), gaps)
        for note in gaps.notes():
            warnings.warn(note, stacklevel=3)
        return rows

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "fill": self.fill.tolist()}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Schema":
        columns = [Column(**column) for column in saved["columns"]]
        return cls(columns, np.array(saved["fill"], float), saved["other_classes"])
