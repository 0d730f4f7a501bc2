"""The preprocessing that a detector fitted on a table carries with it."""

import warnings
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..problem import Array
from .encoder import Column, Gaps, encode
from .filling import filled
from .reader import Block, Table
from .sources import frame_source


@dataclass
class Schema:
    columns: list[Column]
    fill: Array

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def rows(self, block: Block, gaps: Gaps) -> Array:
        return filled(encode(self.columns, block, gaps), self.fill)

    def frame_rows(self, frame: Any) -> Array:
        gaps = Gaps()
        rows = self.rows(next(Table("DataFrame", frame_source(frame)).blocks()), gaps)
        for note in gaps.notes():
            warnings.warn(note, stacklevel=3)
        return rows

    def to_json(self) -> dict[str, Any]:
        return {"columns": [asdict(column) for column in self.columns], "fill": self.fill.tolist()}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Schema":
        return cls(
            [Column(**column) for column in saved["columns"]], np.array(saved["fill"], float)
        )
