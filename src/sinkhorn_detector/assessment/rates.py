"""Error rates with their intervals, and the same in the words of diagnostic testing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..core.checks import probability
from ..fitting.chance import auc
from ..guarantees.mean_bounds import subject_means, upper_mean, upper_mid_p, upper_rate
from ..samples.sample import Sample, one_row_each

# Up to this many rows for each subject, one random row of each gives a tighter bound than betting.
FEW_ROWS_EACH = 1.25


class Basis(NamedTuple):
    """What a set of bounds rests on."""

    confidence: float
    exact: bool
    method: str


class Rate(NamedTuple):
    """How often something, such as an error, happens to the rows of one class.

    The rate is the mean over subjects, and the interval's upper end is the bound. Both are None
    without rows.
    """

    rate: float | None
    interval: tuple[float, float] | None
    errors: int
    rows: int
    subjects: int

    @property
    def bound(self) -> float:
        return self.interval[1] if self.interval else 1.0


def errors_of(scores: Array, labels: Array) -> Array:
    """Return 1 where a score of shape (n, repeats) errs, 0 where it is right, and NaN for none."""
    return np.where(np.isnan(scores), np.nan, (scores > 0) != labels[:, None])


def class_rate(events: Array, sample: Sample, k: int, failure: float) -> Rate:
    """Return the rate of the events in class k, with the widest interval of any reading.

    ``events`` is 1, 0 or NaN for each row and repeat. Each end of the interval fails with
    probability ``failure``.
    """
    is_scored = (sample.labels == k) & ~np.isnan(events).all(axis=1)
    if not is_scored.any():
        return Rate(rate=None, interval=None, errors=0, rows=0, subjects=0)
    shares = np.nanmean(events[is_scored], axis=1)
    scored = sample.part(is_scored)
    is_averaged = events.shape[1] > 1
    readings = scored.readings()

    def upper_end(values: Array) -> float:
        return max(_upper(values[x.positions], x.subjects, failure, is_averaged) for x in readings)

    return Rate(
        rate=float(subject_means(shares, scored.subjects).mean()),
        interval=(1 - upper_end(1 - shares), upper_end(shares)),
        errors=round(shares.sum()),
        rows=len(shares),
        subjects=scored.counts()[k],
    )


def _upper(shares: Array, subjects: Array, failure: float, is_averaged: bool) -> float:
    """Bound the mean share of a new subject. Only the subjects' sizes choose the method."""
    count = len(np.unique(subjects))
    if not count:
        return 1.0
    if len(shares) > FEW_ROWS_EACH * count:
        return upper_mean(subject_means(shares, subjects), failure)
    if is_averaged:
        return upper_mid_p(subject_means(shares, subjects).sum(), count, failure)
    if len(shares) > count:
        shares = shares[one_row_each(subjects, np.random.default_rng(0))]
    return float(upper_rate(shares.sum(), count, failure))


@dataclass(frozen=True)
class Performance:
    """How well the detector does, with H2 as the positive class. All bounds hold together.

    Attributes
    ----------
    sensitivity : float or None
        The measured share of H2 that is called H2; None for a class without rows.
    specificity : float or None
        The measured share of H1 that is called H1.
    sensitivity_bound : float
        The least that the sensitivity is on new data from the same source.
    specificity_bound : float
        The same for the specificity.
    auc : float or None
        The measured chance that a row of H2 scores above one of H1.
    prevalence : float or None
        The share of H2 that the predictive values are for; without it they are None.
    ppv : float or None
        The positive predictive value: the share of rows called H2 that are H2.
    npv : float or None
        The negative predictive value: the share of rows called H1 that are H1.
    ppv_bound : float or None
        The least that ``ppv`` is on new data.
    npv_bound : float or None
        The least that ``npv`` is on new data.
    confidence : float
        The probability with which the bounds hold.
    exact : bool
        Whether that probability is proven.
    method : str
        How the figures were obtained, in words.
    """

    sensitivity: float | None
    specificity: float | None
    sensitivity_bound: float
    specificity_bound: float
    auc: float | None
    prevalence: float | None
    ppv: float | None
    npv: float | None
    ppv_bound: float | None
    npv_bound: float | None
    confidence: float
    exact: bool
    method: str


def performance(
    rates: list[Rate], scores: Array, labels: Array, prevalence: float | None, basis: Basis
) -> Performance:
    """Restate both classes' error rates. ``scores`` has shape (n, repeats)."""
    specificity, sensitivity = (None if rate.rate is None else 1 - rate.rate for rate in rates)
    specificity_bound, sensitivity_bound = (1 - rate.bound for rate in rates)
    ppv = npv = ppv_bound = npv_bound = None
    if prevalence is not None:
        probability("prevalence", prevalence, 0.1)
        # Both predictive values rise with either rate, so their bounds cost no confidence.
        least = _predictive(sensitivity_bound, specificity_bound, prevalence)
        ppv_bound, npv_bound = (value or 0.0 for value in least)
        if sensitivity is not None and specificity is not None:
            ppv, npv = _predictive(sensitivity, specificity, prevalence)
    is_scored = ~np.isnan(scores)
    null, other = (scores[is_scored & (labels == k)[:, None]] for k in (0, 1))
    return Performance(
        sensitivity=sensitivity,
        specificity=specificity,
        sensitivity_bound=sensitivity_bound,
        specificity_bound=specificity_bound,
        auc=auc(null, other) if len(null) and len(other) else None,
        prevalence=prevalence,
        ppv=ppv,
        npv=npv,
        ppv_bound=ppv_bound,
        npv_bound=npv_bound,
        confidence=basis.confidence,
        exact=basis.exact,
        method=basis.method,
    )


def _predictive(
    sensitivity: float, specificity: float, prevalence: float
) -> tuple[float | None, float | None]:
    """Return both predictive values. One is None if no row gets that call."""
    right = sensitivity * prevalence, specificity * (1 - prevalence)
    called = right[0] + 1 - prevalence - right[1], right[1] + prevalence - right[0]
    first, second = (a / b if b > 1e-12 else None for a, b in zip(right, called, strict=True))
    return first, second
