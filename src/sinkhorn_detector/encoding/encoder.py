"""The encoder, which turns a user's rows into the numbers that a detector reads.

It is fitted once, on the training data, and is saved with the detector. Files, DataFrames, arrays
and images all pass through it, and come out as ``Observations``.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..samples.subjects import IdSource, SubjectIds
from ..text import key
from .columns import Column
from .schema import Schema

if TYPE_CHECKING:
    from ..io.images.backbone import Backbone


class Observations(NamedTuple):
    """Encoded rows. Missing cells are NaN, and a label is 0 for H1 and 1 for H2."""

    rows: Array
    labels: Array
    subject_ids: SubjectIds = SubjectIds()
    # The embeddings of each image under the camera's changes.
    variants: Array | None = None
    # Which rows the detector cannot judge, once it has looked at them.
    unjudged: Array | None = None

    def part(self, is_kept: Array) -> "Observations":
        variants, unjudged = (
            None if x is None else x[is_kept] for x in (self.variants, self.unjudged)
        )
        subject_ids = self.subject_ids.part(is_kept)
        return Observations(
            self.rows[is_kept], self.labels[is_kept], subject_ids, variants, unjudged
        )

    @property
    def subjects_by_user(self) -> Array:
        """A number for each row's subject, as far as the user named them."""
        ids = self.subject_ids if self.subject_ids.source is IdSource.USER else SubjectIds()
        return ids.numbers(len(self.rows))


@dataclass(frozen=True)
class Encoder:
    """With neither a schema nor a backbone, it passes numbers on as they are."""

    # The number of encoded columns. A column of categories gives one for each category.
    width: int
    schema: Schema | None = None
    backbone: "Backbone | None" = None
    # All the columns that Python's ``fit`` was given, if the schema chose among them.
    given_columns: tuple[str, ...] = ()
    # The same for scikit-learn, which counts only strings as names.
    input_names: Array | None = None
    # The values of deep pixels that become black and white, if the training images had any.
    intensity_scale: tuple[float, float] | None = None

    def with_backbone_at(self, name: "str | os.PathLike | None") -> "Encoder":
        """Return the encoder that finds its backbone's files under this name, if one is given."""
        if self.backbone is None:
            return self
        return replace(self, backbone=self.backbone.found_at(name))

    def with_codes(self, missing: Sequence[str], undetected: Sequence[str]) -> "Encoder":
        """Return the encoder that knows these codes too, beside those of training."""
        if self.backbone is not None or not (missing or undetected):
            return self
        schema = self.schema or Schema(list(map(Column, self.encoded_names)))
        missing = [*schema.missing, *missing]
        undetected = [*schema.undetected, *undetected]
        return replace(self, schema=replace(schema, missing=missing, undetected=undetected))

    @property
    def used_columns(self) -> tuple[str, ...]:
        """The names of the columns that the schema uses."""
        return () if self.schema is None else self.schema.names

    @property
    def user_columns(self) -> tuple[str, ...]:
        """The columns as their user counts them. It is empty where there is no schema."""
        return self.given_columns or self.used_columns

    @property
    def sources(self) -> Array:
        """For each encoded column, the position of its source among the used columns."""
        if self.schema is not None and self.schema.columns:
            return self.schema.sources
        return np.arange(self.width)

    @property
    def encoded_names(self) -> list[str]:
        """What to call each encoded column in a message."""
        if self.backbone is not None:
            return ["the images' features"] * self.width
        if used := self.used_columns:
            return [used[source] for source in self.sources]
        if self.input_names is not None:
            return list(self.input_names)
        return numbered_columns(self.width)

    @property
    def has_units(self) -> Array:
        """Which encoded columns are measurements. Categories and embeddings are not."""
        if self.backbone is None and self.schema is not None:
            return np.array([x.categories is None for x in self.schema.columns])[self.sources]
        return np.full(self.width, self.backbone is None)

    def encoded_drift(self, drift: Any) -> Any:
        """Spread a drift for each of the user's columns over the encoded columns.

        Any other value is returned as it is.
        """
        if not self.user_columns or isinstance(drift, str) or np.ndim(drift) != 1:
            return drift
        if len(drift) == len(self.user_columns):
            return np.asarray(drift)[self._positions()].tolist()
        if len(drift) == len(self.used_columns):
            return np.asarray(drift)[self.sources].tolist()
        if len(drift) not in (1, self.width):
            raise ValueError(
                f"drift must be a number, or one for each of the {len(self.user_columns)} "
                f"columns, not {len(drift)} numbers"
            )
        return drift

    def user_drift(self, drift: Any) -> Any:
        """Undo ``encoded_drift``, unless the categories of one column drift differently."""
        if not self.user_columns or np.shape(drift) != (self.width,):
            return drift
        by_user_column = np.zeros(len(self.user_columns))
        by_user_column[self._positions()] = drift
        if np.array_equal(by_user_column[self._positions()], drift):
            return tuple(by_user_column.tolist())
        return drift

    def _positions(self) -> Array:
        """Return, for each encoded column, the position of its source among the user's columns."""
        position_of = {key(name): i for i, name in enumerate(self.user_columns)}
        return np.array([position_of[key(name)] for name in self.used_columns])[self.sources]


def numbered_columns(count: int) -> list[str]:
    """Return names for the columns of an array."""
    return [f"column {number}" for number in range(1, count + 1)]
