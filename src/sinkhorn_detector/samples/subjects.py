"""From rows and their ids, if any, to a sample with its declared and its cautious reading."""

from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..findings import Finding, Suspicion, report, worded
from .copies import find_copies
from .dependence import find_dependence
from .sample import Sample, joined, numbered


class IdSource(Enum):
    """How we know which rows are of one subject."""

    # The user said so, with --group or --no-group, or with ``groups``.
    USER = auto()
    # The table has a column that is named like a subject's id.
    HEADER = auto()
    # We suspect it from the values, so only the cautious reading believes it.
    GUESS = auto()


class SubjectIds(NamedTuple):
    """The id of each row's subject, or None for a row without one. There may be no ids at all."""

    values: list[Any] | None = None
    source: IdSource = IdSource.GUESS

    @property
    def says_independent(self) -> bool:
        return self.values is None and self.source is IdSource.USER

    @property
    def has_repeats(self) -> bool:
        """Whether some rows share an id."""
        ids = [value for value in self.values or () if value is not None]
        return len(set(ids)) < len(ids)

    def part(self, is_kept: Array) -> "SubjectIds":
        if self.values is None:
            return self
        return self._replace(values=[self.values[row] for row in np.flatnonzero(is_kept)])

    def numbers(self, count: int) -> Array:
        return np.arange(count) if self.values is None else numbered(self.values)

    def texts(self) -> Array | None:
        if self.values is None:
            return None
        return np.array([None if value is None else str(value) for value in self.values], object)


INDEPENDENT = SubjectIds(None, IdSource.USER)


def how_to_overrule() -> str:
    return worded(
        command="--group COLUMN names the subjects, and --no-group says that rows are independent",
        python="groups=ids names the subjects, and groups=False says that rows are independent",
    )


def report_suspicion(suspicion: str, kind: type[Finding] = Suspicion) -> None:
    report(kind(suspicion, advice=f"the bounds allow for that. {how_to_overrule()}"))


def is_missing(value: Any) -> bool:
    # pandas' NA is neither equal nor unequal to itself.
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def sample_of(rows: Array, labels: Array, ids: SubjectIds, variants: Array | None = None) -> Sample:
    """Build both readings of these rows, with a note on each suspicion."""
    positions = np.arange(len(rows))
    by_id = ids.numbers(len(rows))
    subjects = positions if ids.source is IdSource.GUESS else by_id
    sample = Sample(rows, labels, subjects, clusters=by_id, variants=variants, ids=ids.texts())
    if ids.says_independent:
        return sample

    clusters = by_id
    sure, possible = find_copies(rows, labels)
    if copies := np.sum(sure != positions):
        report_suspicion(f"{copies:,} row(s) are copies of others")
        clusters = joined(clusters, sure)
    if repeats := np.sum(possible != sure):
        report_suspicion(f"{repeats:,} row(s) repeat others more often than chance explains")
        clusters = joined(clusters, possible)

    # Ids that repeat explain the dependence between rows already.
    is_explained = ids.source is IdSource.USER or ids.has_repeats
    distinct = np.flatnonzero(possible == positions)
    if not is_explained and (found := find_dependence(rows[distinct], labels[distinct])):
        report_suspicion(found.description)
        links = np.zeros(len(rows), int)
        links[distinct] = found.clusters
        clusters = joined(clusters, links[possible])
    return sample._replace(clusters=clusters, originals=sure if copies else None)
