"""From rows and their ids, if any, to a sample that knows which rows belong together."""

from typing import Any

import numpy as np

from ..arrays import Array
from ..findings import DependenceWarning, note, report, worded
from .copies import find_copies
from .dependence import find_dependence
from .sample import Sample, joined

# Each row's subject, or None for a row without one. In place of the list, None asks to look for
# dependence, and False says that there is none.
Ids = list[Any] | bool | None


def how_to_overrule() -> str:
    return worded(
        command="--group names the subjects and --no-group overrules this",
        python="groups=ids names the subjects and groups=False overrules this",
    )


def is_missing(value: Any) -> bool:
    # pandas' NA is neither equal nor unequal to itself.
    same = value == value
    return value is None or not isinstance(same, bool | np.bool_) or not same


def numbered(ids: list[Any]) -> Array:
    """Return a number for each distinct id; a row without one is a subject of its own."""
    numbers: dict[Any, int] = {}
    keys = (object() if subject is None else subject for subject in ids)
    return np.array([numbers.setdefault(subject, len(numbers)) for subject in keys], int)


def written(ids: Ids) -> frozenset[str]:
    return frozenset(str(x) for x in ids if x is not None) if isinstance(ids, list) else frozenset()


def sample_of(rows: Array, labels: Array, ids: Ids = None, variants: Array | None = None) -> Sample:
    """Group duplicate and dependent rows, with a note or a warning for each merge."""
    positions = np.arange(len(rows))
    sure, possible = find_copies(rows, labels)
    subjects = numbered(ids) if isinstance(ids, list) else positions
    if copies := np.sum(sure != positions):
        note(f"{copies:,} row(s) are copies of others, and count once with them")
        subjects = joined(subjects, sure)
    clusters = subjects
    if ids is not False and (doubtful := np.sum(possible != sure)):
        report(
            DependenceWarning(
                f"{doubtful:,} row(s) repeat others more often than chance explains; they may be "
                f"copies or ties, so bounds take the weaker reading. {how_to_overrule()}"
            )
        )
        clusters = joined(clusters, possible)
    distinct = np.flatnonzero(possible == positions)
    if ids is None and (found := find_dependence(rows[distinct], labels[distinct])):
        note(f"{found[1]}; folds and bounds count each once. {how_to_overrule()}")
        links = np.zeros(len(rows), int)
        links[distinct] = found[0]
        clusters = joined(clusters, links[possible])
    return Sample(rows, labels, subjects, clusters, variants)


def without_copies(sample: Sample) -> Sample:
    """Drop copied rows.

    They say nothing new, and the classes weigh the same whatever their sizes.
    """
    if len(np.unique(sample.subjects)) == len(sample.rows):
        return sample
    sure = find_copies(sample.rows, sample.labels)[0]
    return sample.part(np.sort(np.unique(2 * sure + sample.labels, return_index=True)[1]))
