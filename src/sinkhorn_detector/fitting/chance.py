"""Saying so when a sample is too small, or its classes cannot be told apart."""

import numpy as np

from ..arrays import Array
from ..findings import SmallSampleWarning, report
from ..guarantees.mean_bounds import subject_means
from ..guarantees.ranks import auc, auc_standard_error
from ..samples.sample import Sample

FEW_SUBJECTS = 5
# Standard errors by which the held-out AUC must pass a half. Cross-validation varies more than
# the formula says, so this is above the usual 1.64.
STANDARD_ERRORS = 2.0
# An AUC that draws no warning however few the rows; there is another for few rows.
CLEAR_AUC = 0.9


def warn_if_few(sample: Sample) -> None:
    if (least := min(counts := sample.counts())) < FEW_SUBJECTS:
        k = counts.index(least)
        held = (
            f"{least} independent row(s) (copies count once, as do rows that share an id in groups)"
        )
        held = f"{least} row(s)" if least == np.sum(sample.labels == k) else held
        report(
            SmallSampleWarning(
                f"class H{k + 1} has only {held}, too few to set the threshold well: much of that "
                "class may be missed in new data"
            )
        )


def warn_if_chance(held_out: Array, sample: Sample) -> None:
    null, other = (
        subject_means(held_out[sample.labels == k], sample.of_class(k).clusters) for k in (0, 1)
    )
    standard_error = auc_standard_error(null, other)
    if auc(null, other) < min(0.5 + STANDARD_ERRORS * standard_error, CLEAR_AUC):
        report(
            SmallSampleWarning(
                "the held-out errors are no better than chance could explain: these columns may "
                "not tell the classes apart, or more rows are needed"
            )
        )
