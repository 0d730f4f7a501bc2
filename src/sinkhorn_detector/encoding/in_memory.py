"""Rows and labels as Python programs pass them."""

import os
from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from ..arrays import Array
from ..io.tables.reader import frame_block
from ..io.tables.source import Options
from ..limits import MAX_CELLS
from ..notes import note, warn
from ..samples.subjects import Ids, is_missing
from .classes import Classes
from .labelled import Labelled, Roles, learn


def dense(X: Any) -> Any:
    """A sparse matrix as an array, and an Arrow or Polars table as a DataFrame."""
    if issparse(X):
        if np.prod(X.shape, dtype=float) > MAX_CELLS:
            raise ValueError(f"X is sparse, and over the limit of {MAX_CELLS:,} cells once dense")
        return X.toarray()
    return X.to_pandas() if hasattr(X, "to_pandas") else X


def images_in(X: Any) -> list[Any] | None:
    """The paths or PIL images that ``X`` is, a folder's included; None if it is no such thing."""
    is_one = isinstance(X, str | os.PathLike) or hasattr(X, "getexif")
    is_list = isinstance(X, list | tuple) or (getattr(X, "ndim", 0) == 1 and hasattr(X, "tolist"))
    items = [X] if is_one else list(X) if is_list else []
    if not items or not all(
        isinstance(x, str | os.PathLike) or hasattr(x, "getexif") for x in items
    ):
        return None
    from ..io.images.files import image_files

    return [own for x in items for own in ([x] if hasattr(x, "getexif") else image_files([x]))]


def is_messy_frame(X: Any) -> bool:
    """Whether it is a DataFrame of anything but plain numbers, which keep every column as it is."""
    try:
        return hasattr(X, "columns") and bool(np.isnan(np.asarray(X, float)).any() or _has_dates(X))
    except (TypeError, ValueError):
        return True


def _has_dates(frame: Any) -> bool:
    kinds = {dtype.kind for dtype in frame.dtypes}
    return "M" in kinds and len(kinds) > 1


def learn_frame(frame: Any, labels: Array, find_group: bool, keep_constant: bool) -> Labelled:
    """As the command learns a file's columns."""
    if len(frame) != len(labels):
        raise ValueError(f"X has {len(frame)} rows, and y has {len(labels)}")
    roles = Roles(find_group=find_group, keep_constant=keep_constant)
    data = learn([frame_block(frame, Options())], Classes(["", ""], labels, [], []), roles)
    note(*data.notes)
    warn(*data.warnings)
    return data


def checked_ids(name: str, ids: Any, count: int) -> Ids:
    """NaN makes a row a subject of its own."""
    if ids is None or ids is False:
        return ids
    if np.shape(ids) != (count,):
        raise ValueError(f"{name} must have one entry for each row of X")
    values = np.asarray(ids, dtype=object).tolist()
    for row, value in enumerate(values):
        if is_missing(value) and not isinstance(value, float):
            raise ValueError(f"{name} has a missing id in row {row}; give every row one")
    if blanks := sum(map(is_missing, values)):
        warn(f"{name} has a missing id in {blanks:,} row(s), each of which is taken on its own")
    if np.asarray(ids).dtype.kind == "f" and np.any(np.mod(np.nan_to_num(ids), 1)):
        warn(
            f"{name} holds fractions, as sample weights do, but is taken for ids; both classes "
            "weigh the same already, and weights are not supported"
        )
    return [None if is_missing(value) else value for value in values]


def _labels(y: Any) -> Array:
    if y is None:
        raise ValueError("SinkhornDetector requires y to be passed, but the target y is None")
    given = np.asarray(y)
    if given.dtype.kind in "Of" or isinstance(y, list):
        for row, label in enumerate(np.asarray(y, dtype=object).ravel()):
            if is_missing(label):
                raise ValueError(f"y has a missing label (NaN) in row {row}; leave that row out")
    return column_or_1d(y, warn=True)


def two_classes(y: Any, null: Any) -> tuple[Array, Array, Array]:
    """The classes in sorted order, the same with the null first, and 0 or 1 for each row."""
    targets = _labels(y)
    check_classification_targets(targets)
    classes, labels = np.unique(targets, return_inverse=True)
    if len(classes) != 2:
        raise ValueError(
            f"Only binary classification is supported. y has {len(classes)} "
            f"class{'es' if len(classes) > 1 else ''}; it needs exactly two."
        )
    if null is not None and null not in classes.tolist():
        raise ValueError(f"null must be one of the classes {classes.tolist()}, not {null!r}")
    if null is None or null == classes[0]:
        return classes, classes, labels
    return classes, classes[::-1], 1 - labels


def label_numbers(y: Any, hypotheses: Array) -> Array:
    """0 for H1's label and 1 for H2's."""
    targets, known = _labels(y).tolist(), hypotheses.tolist()
    for label in set(targets) - set(known):
        raise ValueError(f"y holds {label!r}, which is neither of the classes {known}")
    return np.array([known.index(label) for label in targets], int)
