"""Populations of ordinary data: correlated normal columns, as each kind records them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array

# The distance between the classes' means, which lies in the first few columns.
SEPARATION = 2.0
TELLING_COLUMNS = 5
CORRELATION = 0.2
BLANKS = 0.15
# With subjects, the share of the variance that is theirs, and the most of them in a class.
SUBJECT_SHARE = 0.7
MOST_SUBJECTS = 50
RECORDED: dict[str, Callable[[Array], Array]] = {
    "skewed": lambda values: np.exp(3 * values),
    "rounded": np.round,
    "zero-inflated": lambda values: np.maximum(values - 1, 0),
    "saturated": lambda values: np.minimum(values, 1),
    "yes-no": lambda values: 1.0 * (values > 1.2),
}


class SimulatedSample(NamedTuple):
    rows: Array
    labels: Array
    groups: Array | None


@dataclass(frozen=True)
class Population:
    kind: str
    columns: int
    # Of every column, at another site.
    shift: float = 0.0

    def counts(self, rows: int) -> tuple[int, int]:
        """Return the subjects of each class in a sample of this nominal size."""
        if self.kind.endswith("subjects"):
            rows = min(rows, MOST_SUBJECTS)
        return rows, max(rows // 5, 3) if self.kind == "imbalanced" else rows

    def draw(
        self, counts: tuple[int, int], random: np.random.Generator, one_row_each: bool = False
    ) -> SimulatedSample:
        labels = random.permutation(np.repeat([0, 1], counts))
        telling = min(self.columns, TELLING_COLUMNS)
        gaps = np.full(len(labels), SEPARATION)
        sizes = np.full(len(labels), 3 if self.kind == "equal-subjects" else 1)
        if self.kind == "unequal-subjects":
            # The brief ones are the harder ones, so counting rows would flatter.
            is_brief = random.random(len(labels)) < 0.5
            sizes = np.where(is_brief, 1, 8)
            gaps = gaps * np.where(is_brief, 0.4, 1.5)
        members = np.repeat(np.arange(len(labels)), 1 if one_row_each else sizes)
        values = self._normal(len(members), random)
        if has_subjects := self.kind.endswith("subjects"):
            subject_effects = self._normal(len(labels), random)[members]
            values = SUBJECT_SHARE**0.5 * subject_effects + (1 - SUBJECT_SHARE) ** 0.5 * values
        if self.kind != "pure-noise":
            values[:, :telling] += (gaps * labels)[members, None] / telling**0.5
        rows = RECORDED.get(self.kind, np.asarray)(values + self.shift)
        if self.kind == "missing-cells":
            rows[random.random(rows.shape) < BLANKS] = np.nan
        ids = random.integers(2**62, size=len(labels))[members]
        return SimulatedSample(rows, labels[members], ids if has_subjects else None)

    def _normal(self, count: int, random: np.random.Generator) -> Array:
        common, individual = (random.standard_normal((count, width)) for width in (1, self.columns))
        return CORRELATION**0.5 * common + (1 - CORRELATION) ** 0.5 * individual
