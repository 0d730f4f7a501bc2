"""Populations of ordinary data: correlated normal columns, as each kind records them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array

from .recording import STEPS, steps_of

# The distance between the classes' means, which lies in the first few columns.
SEPARATION = 2.0
TELLING_COLUMNS = 5
CORRELATION = 0.2
# With subjects, the share of the variance that is theirs, and the most of them in a class.
SUBJECT_SHARE = 0.7
MOST_SUBJECTS = 50
# The standard deviation between two measurements of one sample.
REPLICATE_NOISE = 0.05


class SimulatedSample(NamedTuple):
    rows: Array
    labels: Array
    groups: Array | None

    def part(self, index: Array) -> "SimulatedSample":
        groups = None if self.groups is None else self.groups[index]
        return SimulatedSample(self.rows[index], self.labels[index], groups)


@dataclass(frozen=True)
class Population:
    kind: str
    columns: int
    steps: tuple[str, ...]
    # The shift of every column, at another site.
    shift: float = 0.0

    @classmethod
    def of(cls, kind: str, columns: int, random: np.random.Generator) -> "Population":
        return cls(kind, columns, steps_of(kind, random))

    def counts(self, rows: int) -> tuple[int, int]:
        """Return the subjects of each class in a sample of this nominal size."""
        if self.kind.endswith("subjects"):
            rows = min(rows, MOST_SUBJECTS)
        return rows, max(rows // 5, 3) if self.kind == "imbalanced" else rows

    def draw(self, counts: tuple[int, int], random: np.random.Generator) -> SimulatedSample:
        """Draw a sample as its user would hold it."""
        sample = self._subjects(counts, random, one_row_each=False)
        if "sorted" in self.steps:
            return sample.part(np.argsort(np.nansum(sample.rows, axis=1), kind="stable"))
        if self.kind == "entered-twice":
            return sample.part(np.append(np.arange(len(sample.rows)), 0))
        return sample

    def truth(self, count: int, random: np.random.Generator) -> SimulatedSample:
        """Draw one row each of many new subjects, on which the true errors are measured."""
        return self._subjects((count, count), random, one_row_each=True)

    def draw_after(
        self, train: SimulatedSample, counts: tuple[int, int], random: np.random.Generator
    ) -> SimulatedSample:
        """Draw held-out rows. For two kinds, half of them measure training subjects again."""
        new = self.draw(counts, random)
        if self.kind not in ("rescanned", "split-replicates"):
            return new
        is_again = np.arange(len(new.rows)) % 2 == 0
        noise = REPLICATE_NOISE * random.standard_normal(train.rows.shape)
        groups = None
        if train.groups is not None and new.groups is not None:
            groups = np.where(is_again, train.groups, new.groups)
        return SimulatedSample(
            rows=np.where(is_again[:, None], train.rows + noise, new.rows),
            labels=np.where(is_again, train.labels, new.labels),
            groups=groups,
        )

    def _subjects(
        self, counts: tuple[int, int], random: np.random.Generator, one_row_each: bool
    ) -> SimulatedSample:
        labels = random.permutation(np.repeat([0, 1], counts))
        gaps = np.full(len(labels), 0.0 if self.kind == "pure-noise" else SEPARATION)
        sizes = np.full(len(labels), 3 if self.kind == "equal-subjects" else 1)
        if self.kind == "unequal-subjects":
            # The brief ones are the harder ones, so counting rows would flatter.
            is_brief = random.random(len(labels)) < 0.5
            sizes = np.where(is_brief, 1, 8)
            gaps *= np.where(is_brief, 0.4, 1.5)
        members = np.repeat(np.arange(len(labels)), 1 if one_row_each else sizes)
        rows = self._normal(len(members), random)
        if self.kind.endswith("subjects"):
            subject_effects = self._normal(len(labels), random)[members]
            rows = SUBJECT_SHARE**0.5 * subject_effects + (1 - SUBJECT_SHARE) ** 0.5 * rows
        telling = min(self.columns, TELLING_COLUMNS)
        rows[:, :telling] += (gaps * labels)[members, None] / telling**0.5
        rows += self.shift
        for step in self.steps:
            if step in STEPS:
                rows = STEPS[step](rows, random)
        ids = random.integers(2**62, size=len(labels))[members]
        has_ids = self.kind.endswith("subjects") or self.kind == "rescanned"
        return SimulatedSample(rows, labels[members], ids if has_ids else None)

    def _normal(self, count: int, random: np.random.Generator) -> Array:
        common = random.standard_normal((count, 1))
        individual = random.standard_normal((count, self.columns))
        return CORRELATION**0.5 * common + (1 - CORRELATION) ** 0.5 * individual
