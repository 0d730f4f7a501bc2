"""Rows and labels as Python programs pass them."""

from typing import Any

import numpy as np
from scipy.sparse import issparse
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from ..arrays import Array
from ..fitting.sample import is_missing
from ..limits import MAX_CELLS


def dense(X: Any) -> Any:
    """A sparse matrix as an array, and an Arrow or Polars table as a DataFrame."""
    if issparse(X):
        if np.prod(X.shape, dtype=float) > MAX_CELLS:
            raise ValueError(f"X is sparse, and over the limit of {MAX_CELLS:,} cells once dense")
        return X.toarray()
    return X.to_pandas() if hasattr(X, "to_pandas") else X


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
