"""The way in from Python, for arrays, DataFrames and images."""

import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.utils import check_array

from ..arrays import Array
from ..core.checks import refuse_huge
from ..encoding.block import Block, find_columns
from ..encoding.cells import Cells, Roles
from ..encoding.class_column import checked_labels, find_class_column, note_class_column
from ..encoding.classes import Classes
from ..encoding.column_roles import NothingToLearnFrom
from ..encoding.columns import Encoded, FilledCells, encode
from ..encoding.encoder import Encoder, Observations, numbered_columns
from ..encoding.learning import from_numbers, from_table
from ..encoding.parser import Parser
from ..encoding.schema import Schema
from ..findings import note
from ..io.tables.columnar import frame_source
from ..limits import MAX_CELLS, check_size
from ..reading import Options
from ..samples.subjects import IdSource, SubjectIds
from ..settings import CAMERA, is_named
from ..text import key

# Categories that pandas reads from a file as missing.
LOST_IN_PANDAS = ("none", "na")
# How scikit-learn is to check rows of plain numbers.
NUMBERS: dict[str, Any] = {"dtype": np.float64, "order": "C", "ensure_all_finite": "allow-nan"}
# The estimator's parameters that say how to read columns.
COLUMN_PARAMETERS = ("keep", "ignore", "category", "missing", "undetected", "decimal")
# scikit-learn's check of plain numbers, which needs the estimator for the columns' names.
Validate = Callable[[Any], Array]


def training_rows(
    X: Any, labels: Array, ids: SubjectIds, parameters: Mapping[str, Any], validate: Validate
) -> tuple[Encoder, Observations]:
    """Return the encoder for ``X``, and its rows. Images, tables and plain numbers part here."""
    shape = (len(X),) if isinstance(X, list | tuple) else getattr(X, "shape", ())
    check_size("X", *(*shape, 1, 1)[:2])
    X = _dense(X)
    roles = _roles(parameters, ids)
    cells = Cells([], Classes(["", ""], labels, [], []), subject_ids=ids)
    if (images := images_in(X)) is not None:
        from .images import from_images

        require_as_many(len(images), len(labels))
        return from_images(images, cells, roles)
    if any(_texts(parameters[name]) for name in COLUMN_PARAMETERS) or _has_more_than_numbers(X):
        return _from_frame(X, cells, roles, parameters)
    numbers = validate(X)
    check_size("X", *numbers.shape)
    if _has_distinct_names(X) and not roles.are_pixels:
        # Its names may show ids. If they do not, later rows need no parsing.
        with suppress(NothingToLearnFrom):
            encoder, data = _from_frame(X, cells, roles, parameters)
            assert encoder.schema is not None
            if encoder.schema.group or encoder.width < numbers.shape[1]:
                return encoder, data
            return Encoder(encoder.width, input_names=encoder.input_names), data
    return from_numbers(numbers, labels, ids, roles, _string_names(X))


def _roles(parameters: Mapping[str, Any], subject_ids: SubjectIds) -> Roles:
    return Roles(
        ignore=_texts(parameters["ignore"]),
        keep=_texts(parameters["keep"]),
        categories=_texts(parameters["category"]),
        are_pixels=parameters["image_shape"] is not None,
        has_no_codes=bool(parameters["score_all"]),
        find_group=subject_ids.source is not IdSource.USER,
        backbone=parameters["backbone"],
        with_changes=is_named(parameters["drift"], CAMERA),
    )


def declared_codes(parameters: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _texts(parameters[name]) for name in ("missing", "undetected")}


def _from_frame(
    X: Any, cells: Cells, roles: Roles, parameters: Mapping[str, Any]
) -> tuple[Encoder, Observations]:
    """Read a frame's or an array's cells as those of a file are read."""
    import pandas as pd

    if parameters["decimal"] not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {parameters['decimal']!r}")
    frame = X
    if not _is_frame(X):
        frame = pd.DataFrame(X)
        frame.columns = numbered_columns(frame.shape[1])
    require_as_many(len(frame), len(cells.classes.labels))
    roles = replace(roles, are_numbers=not _has_more_than_numbers(frame))
    if roles.are_numbers and any(dtype.kind not in "fiu" for dtype in frame.dtypes):
        frame = frame.astype(float)
    reading = Options(**declared_codes(parameters), decimal=parameters["decimal"])
    block = _block(frame, reading)
    encoder, data = from_table(replace(cells, blocks=[block], reading=reading), roles)
    return replace(encoder, given_columns=tuple(block.names), input_names=_string_names(X)), data


def _block(frame: Any, options: Options) -> Block:
    source = frame_source(frame)
    parser = Parser("DataFrame", source.names, replace(options, whole=True))
    return parser.block(next(source.blocks))


def _frame_rows(schema: Schema, frame: Any) -> tuple[Encoded, SubjectIds]:
    """Return a DataFrame's encoded rows, and their subjects if it names them."""
    numeric = {key(column.name) for column in schema.columns if column.categories is None}
    flags = [x for x, dtype in frame.dtypes.items() if dtype.kind == "b" and key(x) in numeric]
    if flags:
        frame = frame.astype(dict.fromkeys(flags, float))
    block = _block(frame, schema.reading(Options(decimal=schema.decimal)))
    gaps = FilledCells()
    positions = find_columns(block.origin, block.names, schema.names)
    for column, position in zip(schema.columns, positions, strict=True):
        if lost := [name for name in LOST_IN_PANDAS if name in (column.categories or ())]:
            texts = block.texts.setdefault(position, np.full(len(block), "", object))
            texts[(texts == "") & np.isnan(block.numbers[:, position])] = lost[0]
    encoded = encode(schema.columns, block, gaps)
    note(*gaps.notes())
    return encoded, schema.ids(block)


def encode_rows(
    encoder: Encoder, X: Any, validate: Validate, with_changes: bool = False
) -> tuple[Observations, Encoded]:
    """Encode new rows. Their labels are all 0."""
    X = _dense(X)
    subject_ids = SubjectIds()
    variants = None
    unknown: dict[int, Array] = {}
    if encoder.backbone is not None:
        if (images := images_in(X)) is None:
            raise ValueError("this detector was fitted on images; give it paths or PIL images")
        from .images import embedded

        embeddings = np.array(list(embedded(encoder, images, with_changes)))
        rows = embeddings[:, 0]
        variants = embeddings if with_changes else None
    elif encoder.schema is not None and (frame := _named_frame(encoder, X)) is not None:
        (rows, unknown), subject_ids = _frame_rows(encoder.schema, frame)
    else:
        rows = refuse_huge(validate(X) if encoder.schema is None else _encoded_array(encoder, X))
        if blanks := np.isnan(rows).sum():
            note(f"filled {blanks:,} missing cell(s) from the training data")
    data = Observations(rows, np.zeros(len(rows), int), subject_ids, variants)
    return data, Encoded(rows, unknown)


def labels_in_frame(encoder: Encoder, X: Any, classes: Array) -> Array | None:
    """Return 0, 1 or -1 for each row of a DataFrame that has a column of classes, or else None."""
    X = _dense(X)
    if encoder.schema is None or not _is_frame(X):
        return None
    block = _block(X, encoder.schema.reading(Options(decimal=encoder.schema.decimal)))
    names = list(map(str, classes))
    column = find_class_column(block, names, encoder.schema)
    if column is None:
        return None
    note_class_column(column)
    return checked_labels(block, column, names, encoder.schema)


def explained_columns(encoder: Encoder, X: Any) -> tuple[list[int], list[Any]]:
    """Return the positions of the used columns among the user's, and the names of all those.

    A column has the name that it has in ``X``, which need not be a string.
    """
    names: list[Any] = list(encoder.user_columns)
    if not names:
        numbers = list(range(encoder.width))
        plain = X.columns if _is_frame(X) else encoder.input_names
        return numbers, numbers if plain is None else list(plain)
    position_of = {key(name): i for i, name in enumerate(names)}
    used = [position_of[key(name)] for name in encoder.used_columns]
    own = {key(name): name for name in getattr(X, "columns", ())}
    return used, [own.get(key(name), name) for name in names]


def require_as_many(rows: int, labels: int) -> None:
    if rows != labels:
        raise ValueError(f"X has {rows} rows, and y has {labels}")


def images_in(X: Any) -> list[Any] | None:
    """Return the images that ``X`` is, lists or holds as a folder, or None if it is a table."""
    if _is_path_or_image(X):
        items = [X]
    elif isinstance(X, list | tuple) or (getattr(X, "ndim", 0) == 1 and hasattr(X, "tolist")):
        items = list(X)
    else:
        return None
    if not items or not all(map(_is_path_or_image, items)):
        return None
    from ..io.images.files import image_files

    images: list[Any] = []
    for item in items:
        images += image_files([item]) if isinstance(item, str | os.PathLike) else [item]
    return images


def _is_path_or_image(value: Any) -> bool:
    return isinstance(value, str | os.PathLike) or hasattr(value, "getexif")


def _is_frame(X: Any) -> bool:
    return hasattr(X, "columns")


def _has_distinct_names(X: Any) -> bool:
    return _is_frame(X) and len(set(map(key, X.columns))) == len(X.columns)


def _dense(X: Any) -> Any:
    """Return a sparse matrix as an array, and an Arrow or Polars table as a DataFrame."""
    if issparse(X):
        if np.prod(X.shape, dtype=float) > MAX_CELLS:
            raise ValueError(f"X is sparse, and over the limit of {MAX_CELLS:,} cells once dense")
        return X.toarray()
    return X.to_pandas() if hasattr(X, "to_pandas") else X


def _has_more_than_numbers(X: Any) -> bool:
    """Return whether ``X`` is a DataFrame with words, dates or blanks."""
    if not _is_frame(X):
        return False
    try:
        has_blanks = np.isnan(np.asarray(X, float)).any()
    except (TypeError, ValueError):
        return True
    kinds = {dtype.kind for dtype in X.dtypes}
    return bool(has_blanks) or ("M" in kinds and len(kinds) > 1)


def _string_names(X: Any) -> Array | None:
    if _is_frame(X) and all(isinstance(name, str) for name in X.columns):
        return np.array(X.columns, dtype=object)
    return None


def _texts(value: Any) -> tuple[str, ...]:
    """Return a parameter that is None, one value or several, as strings."""
    if value is None:
        return ()
    is_one = isinstance(value, str) or not np.iterable(value)
    return (str(value),) if is_one else tuple(map(str, value))


def _named_frame(encoder: Encoder, X: Any) -> Any:
    """Return ``X`` under the names of the user's columns, or None if it is encoded already."""
    import pandas as pd

    names = encoder.user_columns
    if _is_frame(X):
        has_names = any(isinstance(name, str) for name in X.columns)
        if has_names or set(encoder.used_columns) <= set(map(str, X.columns)):
            return X
    cells = np.asarray(X, dtype=None if hasattr(X, "shape") else object)
    if cells.ndim != 2 or cells.shape[1] != len(names):
        return None
    frame = pd.DataFrame(cells, columns=names).infer_objects()
    has_categories = len(encoder.used_columns) < encoder.width
    is_numeric = all(dtype.kind in "fiub" for dtype in frame.dtypes)
    return None if has_categories and is_numeric and len(names) == encoder.width else frame


def _encoded_array(encoder: Encoder, X: Any) -> Array:
    """Check rows that have a 0/1 column for each category, such as a worst case's samples."""
    rows = check_array(X, input_name="X", **NUMBERS)
    if rows.shape[1] != encoder.width:
        raise ValueError(
            f"X has {rows.shape[1]} features, but SinkhornDetector is expecting "
            f"{len(encoder.user_columns)} features as input."
        )
    return rows
