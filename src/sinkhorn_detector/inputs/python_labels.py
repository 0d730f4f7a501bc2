"""Labels and ids as Python programs pass them."""

from typing import Any

import numpy as np
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from ..arrays import Array
from ..findings import InputWarning, report
from ..samples.subjects import INDEPENDENT, IdSource, SubjectIds, is_missing


def checked_ids(name: str, ids: Any, count: int) -> SubjectIds:
    """Check ``groups`` or ``sites``. An id of NaN makes its row a subject of its own."""
    if ids is None:
        return SubjectIds()
    if ids is False:
        return INDEPENDENT
    if np.shape(ids) != (count,):
        raise ValueError(f"{name} must have one entry for each row of X")
    values = np.asarray(ids, dtype=object).tolist()
    for row, value in enumerate(values):
        if is_missing(value) and not isinstance(value, float):
            raise ValueError(f"{name} has a missing id in row {row}; give every row one")
    if blanks := sum(map(is_missing, values)):
        report(
            InputWarning(
                f"{name} has a missing id in {blanks:,} row(s), each of which is taken on its own"
            )
        )
    if np.asarray(ids).dtype.kind == "f" and np.any(np.mod(np.nan_to_num(ids), 1)):
        report(
            InputWarning(
                f"{name} holds fractions, as sample weights do, but is taken for ids; both classes "
                "weigh the same already, and weights are not supported"
            )
        )
    return SubjectIds([None if is_missing(value) else value for value in values], IdSource.USER)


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
    """Return the sorted classes, the classes with the null first, and 0 or 1 for each row."""
    targets = _labels(y)
    check_classification_targets(targets)
    classes, labels = np.unique(targets, return_inverse=True)
    if len(classes) != 2:
        raise ValueError(
            f"Only binary classification is supported. y has {len(classes)} "
            f"class{'es' if len(classes) > 1 else ''}; it needs exactly two."
        )
    if null is not None and not any(null == label for label in [*classes, *classes.tolist()]):
        raise ValueError(f"null must be one of the classes {classes.tolist()}, not {null!r}")
    if null is None or null == classes[0]:
        return classes, classes, labels
    return classes, classes[::-1], 1 - labels


def label_numbers(y: Any, hypotheses: Array) -> Array:
    """Return 0 for H1's label and 1 for H2's."""
    targets = _labels(y).tolist()
    known = hypotheses.tolist()
    for label in set(targets) - set(known):
        raise ValueError(f"y holds {label!r}, which is neither of the classes {known}")
    return np.array([known.index(label) for label in targets], int)
