"""The encoder, which turns a user's rows into the numbers that a detector reads.

It is fitted once, on the training data, and is saved with the detector. Files, DataFrames, arrays
and images all pass through it, and come out as ``Observations``.
"""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..findings import Finding, report
from ..io.tables.cells import TableError
from ..samples.subjects import IdSource, SubjectIds
from ..text import key
from .cells import Cells, Roles
from .columns import Column
from .learning import findings_on_numbers, learned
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

    @staticmethod
    def fit(cells: Cells, roles: Roles) -> tuple["Encoder", Observations]:
        """Return the encoder for these training rows, and the rows as it encodes them."""
        if cells.images is not None:
            return _for_images(cells, cells.images, roles)
        if cells.numbers is not None:
            return _for_numbers(cells, cells.numbers, roles)
        schema, rows, findings = learned(cells, roles)
        report(*findings)
        return _with_schema(cells, roles, schema, rows)

    def embedded(self, images: Sequence[Any], with_changes: bool) -> Iterator[Array]:
        """Check all of these new images, and then yield an array of shape (changes, d) for each."""
        from .images import embeddings_of

        assert self.backbone is not None
        return embeddings_of(images, self.backbone, self.intensity_scale, with_changes)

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


def chosen_ids(in_table: SubjectIds, from_elsewhere: SubjectIds, is_named: bool) -> SubjectIds:
    """Return the surest subjects. ``is_named`` says whether the user named the table's column."""
    if is_named:
        return in_table._replace(source=IdSource.USER)
    if from_elsewhere.source is IdSource.USER:
        return from_elsewhere
    has_header = in_table.values is not None and in_table.source is IdSource.HEADER
    return in_table if has_header or from_elsewhere.values is None else from_elsewhere


def _with_schema(
    cells: Cells, roles: Roles, schema: Schema, rows: Array
) -> tuple[Encoder, Observations]:
    parts = [schema.ids(block) for block in cells.blocks]
    in_table = parts[0]
    if in_table.values is not None:
        in_table = in_table._replace(values=[text for x in parts for text in x.values or ()])
    subject_ids = chosen_ids(in_table, cells.subject_ids, is_named=roles.group is not None)
    given_columns = tuple(cells.blocks[0].names) if cells.is_from_python else ()
    encoder = Encoder(rows.shape[1], schema, None, given_columns, cells.input_names)
    return encoder, Observations(rows, cells.classes.labels, subject_ids)


def _for_numbers(cells: Cells, numbers: Array, roles: Roles) -> tuple[Encoder, Observations]:
    """Numbers get the same checks, and need a schema only if a frame's names show ids."""
    labels = cells.classes.labels
    encoder = Encoder(numbers.shape[1], input_names=cells.input_names)
    if table := _as_a_table(cells, roles):
        schema, rows, findings = table
        report(*findings)
        if schema.group or len(schema.columns) < encoder.width:
            return _with_schema(cells, roles, schema, rows)
    elif not roles.are_pixels:
        report(*findings_on_numbers(encoder.encoded_names, numbers, labels, roles))
    return encoder, Observations(numbers, labels, cells.subject_ids)


def _as_a_table(cells: Cells, roles: Roles) -> tuple[Schema, Array, list[Finding]] | None:
    """Return None for numbers that no file could be: an array, or a frame whose names repeat."""
    if not cells.blocks:
        return None
    try:
        schema, rows, findings = learned(cells, roles)
    except TableError:
        return None
    return (schema, rows, findings) if np.ptp(rows, axis=0).any() else None


def _for_images(cells: Cells, images: Sequence[Any], roles: Roles) -> tuple[Encoder, Observations]:
    from .images import first_embeddings, with_like_sets

    labels = cells.classes.labels
    backbone, scale, views = first_embeddings(images, labels, roles.backbone, roles.with_changes)
    rows = views[:, 0]
    encoder, data = Encoder(rows.shape[1]), Observations(rows, labels, cells.subject_ids)
    if cells.blocks:
        schema, _, findings = learned(cells, roles, rows)
        report(*findings)
        encoder, data = _with_schema(cells, roles, schema, rows)
    subject_ids = with_like_sets(data.subject_ids, rows, labels)
    data = data._replace(subject_ids=subject_ids, variants=views if roles.with_changes else None)
    return replace(encoder, backbone=backbone, intensity_scale=scale), data


def numbered_columns(count: int) -> list[str]:
    """Return names for the columns of an array."""
    return [f"column {number}" for number in range(1, count + 1)]
