"""Saying so when a sample is too small, or its classes cannot be told apart."""

import warnings

import numpy as np
from sklearn.metrics import roc_auc_score

from ..arrays import Array
from ..guarantees.mean_bounds import group_means
from .sample import Sample

FEW_SUBJECTS = 5
# Standard errors by which the held-out AUC must pass a half. Cross-validation varies more than
# the formula says, so this is above the usual 1.64.
STANDARD_ERRORS = 2.0
# An AUC that draws no warning however few the rows; there is another for few rows.
CLEAR_AUC = 0.9


def warn_if_few(sample: Sample) -> None:
    if (least := min(subjects := sample.subjects())) < FEW_SUBJECTS:
        k = subjects.index(least)
        rows = int(np.sum(sample.labels == k))
        held = f"only {least} row(s)" if least == rows else f"only {least} independent row(s)"
        hint = (
            "" if least == rows else " (copies count once, as do rows that share an id in groups)"
        )
        warnings.warn(
            f"class H{k + 1} has {held}{hint}, too few to set the threshold well: much of that "
            "class may be missed in new data",
            stacklevel=4,
        )


def warn_if_chance(scores: Array, sample: Sample) -> None:
    for message in chance_warnings(scores, sample):
        warnings.warn(message, stacklevel=5)


def chance_warnings(scores: Array, sample: Sample) -> list[str]:
    """From held-out scores, NaN where there is none."""
    known = ~np.isnan(scores)
    null, other = (
        group_means(scores[own], sample.groups[own])
        for own in (known & (sample.labels == k) for k in (0, 1))
    )
    if not len(null) or not len(other):
        return []
    auc = roc_auc_score(np.repeat([0, 1], [len(null), len(other)]), np.append(null, other))
    standard_error = np.sqrt((len(null) + len(other) + 1) / (12 * len(null) * len(other)))
    if auc >= min(0.5 + STANDARD_ERRORS * standard_error, CLEAR_AUC):
        return []
    return [
        f"the held-out errors are no better than chance could explain (AUC {auc:.2f}): these "
        "columns may not tell the classes apart, or more rows are needed"
    ]
