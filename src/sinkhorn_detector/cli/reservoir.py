"""Holding a random part of a table that is too large for memory."""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from ..arrays import Array

# The most cells of each class that are held in memory for bounds and calibration.
MAX_HELD_CELLS = 20_000_000


class _Part(NamedTuple):
    positions: Array
    rows: Array
    labels: Array
    # A random number for each row, which the rows of a subject share. The lowest ones are kept.
    lots: Array


class Reservoir:
    """As many whole subjects of each class as there is room for, drawn by a hash of their ids."""

    def __init__(self) -> None:
        self._parts: list[_Part] = []
        self._count = 0
        self._room = 0
        self._random = np.random.default_rng(0)

    def add(self, rows: Array, labels: Array, ids: list[str | None]) -> None:
        lots = self._random.random(len(ids))
        for i, subject in enumerate(ids):
            if subject is not None:
                lots[i] = int.from_bytes(blake2b(subject.encode(), digest_size=6).digest()) / 2**48
        self._parts.append(_Part(self._count + np.arange(len(ids)), rows, labels, lots))
        self._count += len(ids)
        self._room = MAX_HELD_CELLS // int(np.prod(rows.shape[1:]))
        if sum(len(part.rows) for part in self._parts) > 3 * self._room:
            self.rows()

    def rows(self) -> tuple[Array, Array]:
        """Drop what there is no room for, and return the kept rows' positions and the rows."""
        index, rows, labels, lots = map(np.concatenate, zip(*self._parts, strict=True))
        order = np.argsort(lots, kind="stable")
        kept = np.sort(np.concatenate([order[labels[order] == k][: self._room] for k in (0, 1)]))
        part = _Part(index[kept], rows[kept], labels[kept], lots[kept])
        self._parts = [part]
        return part.positions, part.rows
