"""Error rates with their intervals, and the same in the words of diagnostic testing."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..core.checks import probability
from ..fitting.chance import auc
from ..guarantees.mean_bounds import subject_means, upper_mean, upper_rate
from ..samples.sample import Sample, by_class


class Rate(NamedTuple):
    """One class's errors. The rate is the mean over subjects, and the interval's upper end is the
    bound; both are None without rows."""

    rate: float | None
    interval: tuple[float, float] | None
    errors: int
    rows: int
    subjects: int

    @property
    def bound(self) -> float:
        return self.interval[1] if self.interval else 1.0


def error_rate(scores: Array, sample: Sample, k: int, failure: float) -> Rate:
    """Return the error rate of class k.

    Each end of its interval fails with probability ``failure``.
    """
    is_scored = (sample.labels == k) & ~np.isnan(scores)
    wrong = (scores[is_scored] > 0) != k
    rates = []
    ends = []
    counts = []
    if not is_scored.any():
        return Rate(None, None, 0, 0, 0)
    for index, subjects in sample.part(is_scored).readings():
        shares = subject_means(wrong[index], subjects)
        if len(shares) == len(index):
            ends.append([float(upper_rate(x.sum(), len(x), failure)) for x in (1 - shares, shares)])
        else:
            ends.append([upper_mean(x, failure) for x in (1 - shares, shares)])
        rates.append(shares.mean() if len(shares) else None)
        counts.append(len(shares))
    right, most = np.max(ends, axis=0).tolist()
    return Rate(float(rates[0] or 0), (1 - right, most), int(wrong.sum()), len(wrong), min(counts))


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
    rates: list[Rate],
    scores: Array,
    labels: Array,
    prevalence: float | None,
    basis: tuple[float, bool, str],
) -> Performance:
    """``basis`` holds the last three fields."""
    specificity, sensitivity = (None if rate.rate is None else 1 - rate.rate for rate in rates)
    least = 1 - rates[1].bound, 1 - rates[0].bound
    parts = [class_scores[~np.isnan(class_scores)] for class_scores in by_class(scores, labels)]
    values: tuple[float | None, float | None] = None, None
    bounds = values
    if prevalence is not None:
        # Both predictive values rise with either rate, so their bounds cost no confidence.
        first, second = _predictive(*least, probability("prevalence", prevalence, 0.1))
        bounds = first or 0.0, second or 0.0
        if sensitivity is not None and specificity is not None:
            values = _predictive(sensitivity, specificity, prevalence)
    area = auc(*parts) if all(map(len, parts)) else None
    figures: list[Any] = [sensitivity, specificity, *least, area, prevalence, *values, *bounds]
    figures += basis
    return Performance(*figures)


def _predictive(
    sensitivity: float, specificity: float, prevalence: float
) -> tuple[float | None, float | None]:
    """Return both predictive values. One is None if no row gets that call."""
    right = sensitivity * prevalence, specificity * (1 - prevalence)
    called = right[0] + 1 - prevalence - right[1], right[1] + prevalence - right[0]
    first, second = (a / b if b > 1e-12 else None for a, b in zip(right, called, strict=True))
    return first, second
