"""The preprocessing that a detector fitted on a table carries with it."""

import warnings
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array
from .block import Block, find_columns
from .columnar import frame_source
from .encoder import Column, FilledCells, encode
from .filling import filled
from .reader import Table
from .source import Options

# Categories that pandas reads from a file as missing.
LOST_IN_PANDAS = ("none", "na")


@dataclass
class Schema:
    columns: list[Column]
    fill: Array
    # Keys of the training table's classes that were not chosen.
    other_classes: list[str]
    # Whether a class is "rest" or a comparison.
    by_rule: bool = False
    # Codes for a missing value, as in ``Options``.
    missing: list[str] = field(default_factory=list)
    # The column that names subjects, and the keys of those that were trained on.
    group: str | None = None
    subjects: list[str] = field(default_factory=list)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def encoded_names(self) -> list[str]:
        """The table's column behind each of the detector's."""
        return [column.name for column in self.columns for _ in range(column.width)]

    def frame_rows(self, frame: Any) -> Array:
        table = Table("DataFrame", frame_source(frame), Options(missing=tuple(self.missing)))
        block, gaps = next(table.blocks())[0], FilledCells()
        self._restore_categories(block)
        rows = filled(encode(self.columns, block, gaps), self.fill)
        for note in gaps.notes():
            warnings.warn(note, stacklevel=4)
        return rows

    def _restore_categories(self, block: Block) -> None:
        positions = find_columns(block.origin, block.names, self.names)
        for column, position in zip(self.columns, positions, strict=True):
            if lost := [name for name in LOST_IN_PANDAS if name in (column.categories or ())]:
                texts = block.texts.setdefault(position, np.full(len(block), "", object))
                texts[(texts == "") & np.isnan(block.numbers[:, position])] = lost[0]

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "fill": self.fill.tolist()}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Schema":
        columns = [Column(**column) for column in saved["columns"]]
        return cls(**{**saved, "columns": columns, "fill": np.array(saved["fill"], float)})
