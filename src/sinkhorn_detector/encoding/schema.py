"""How a detector that was fitted on a table reads later ones."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from difflib import get_close_matches
from typing import Any

import numpy as np

from ..arrays import Array
from ..reading import Options
from ..samples.subjects import IdSource, SubjectIds
from ..text import key
from .block import Block
from .classes import label_key, rest_of_labels
from .columns import Column
from .design import IdColumn


@dataclass
class Schema:
    # Empty for images, whose table holds only their labels and subjects.
    columns: list[Column]
    # Keys of the training table's classes that were not chosen.
    other_classes: list[str] = field(default_factory=list)
    # Whether a class is "rest", a comparison or a list of labels.
    by_rule: bool = False
    # As in ``Options``.
    missing: list[str] = field(default_factory=list)
    first_index: int | None = None
    # The column that names subjects, and the endings that its ids lose.
    group: str | None = None
    endings: int = 0
    # The decimal mark that Python's ``fit`` was given, for later frames.
    decimal: str | None = None
    # Whether we only suspect that ``group`` names subjects.
    group_is_guess: bool = False
    # The training table's column of classes, if it had one.
    label: str | None = None
    # As in ``Classes``.
    in_rest: list[str] | None = None
    # As in ``Options``.
    undetected: list[str] = field(default_factory=list)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    @property
    def sources(self) -> Array:
        """The number of the table's column behind each of the detector's."""
        return np.repeat(np.arange(len(self.columns)), [column.width for column in self.columns])

    def reading(self, options: Options) -> Options:
        """Return the options with what the training table settled."""
        return replace(
            options,
            expected=(*self.names, *options.expected),
            missing=(*options.missing, *self.missing),
            undetected=(*options.undetected, *self.undetected),
            verbatim=(*options.verbatim, *filter(None, [self.group])),
            first_index=self.first_index,
            is_category={key(x.name): x.categories is not None for x in self.columns},
        )

    def ids(self, block: Block, group: str | None = None) -> SubjectIds:
        """Return each row's subject, if the block has their column. ``group`` is the user's."""
        name = group or self.group
        if name is None or key(name) not in map(key, block.names):
            return SubjectIds()
        endings = self.endings if key(name) == key(self.group) else 0
        source = IdSource.GUESS if self.group_is_guess else IdSource.HEADER
        values = IdColumn(name, endings).ids(block.ids(name))
        return SubjectIds(values, source if group is None else IdSource.USER)

    def unknown_in_rest(
        self, keys: Sequence[str], labels: Array, names: Sequence[str], classes: Sequence[str]
    ) -> Array:
        """Return which labels fall to "rest" among ``names``, although training never saw them.

        ``classes`` are those of training. If it had no "rest", the user means the new labels, and
        only one that is nearly the other class's name is in doubt.
        """
        if (rest := rest_of_labels(names)) is None:
            return np.zeros(len(keys), bool)
        named = [label_key(label) for name in classes for label in [name, *name.split(",")]]
        unknown = set(keys) - {*named, *self.other_classes, *(self.in_rest or ())}
        if self.in_rest is None:
            others = list(map(label_key, names[1 - rest].split(",")))
            unknown = {label for label in unknown if get_close_matches(label, others, cutoff=0.8)}
        return (labels == rest) & np.isin(keys, list(unknown))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Schema":
        return cls(**{**saved, "columns": [Column(**column) for column in saved["columns"]]})
