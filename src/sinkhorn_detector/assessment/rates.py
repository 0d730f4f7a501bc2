"""Error rates with their intervals, and the same in the words of diagnostic testing."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..core.checks import probability
from ..fitting.model import UNDECIDED, Model
from ..guarantees.mean_bounds import subject_means, upper_mean, upper_mid_p, upper_rate
from ..guarantees.ranks import auc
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


class Scored(NamedTuple):
    """Each row's scores, class and subject.

    The scores have shape (n, repeats), and are NaN where a row was not held out.
    """

    scores: Array
    labels: Array
    subjects: Array
    # Rows that are left undecided whatever their scores.
    unjudged: Array | None = None


class Readings(NamedTuple):
    """The rows that a rate is measured on, and the readings that its interval allows for."""

    measured: Scored
    each: list[Scored]

    @classmethod
    def of(cls, sample: Sample, scores: Array, declared_scores: Array | None) -> "Readings":
        """``declared_scores`` are those of the declared reading, if it has folds of its own."""
        unjudged = np.zeros(len(scores), bool) if sample.unjudged is None else sample.unjudged
        each = [
            Scored(scores[positions], sample.labels[positions], subjects, unjudged[positions])
            for positions, subjects in sample.readings()
        ]
        if declared_scores is not None:
            each[0] = each[0]._replace(scores=declared_scores)
        return cls(Scored(scores, sample.labels, sample.subjects, unjudged), each)

    def all_judged(self) -> "Readings":
        """Return the readings in which every row gets the call of its score."""
        measured, *each = (part._replace(unjudged=None) for part in (self.measured, *self.each))
        return Readings(measured, each)


def class_rate(
    model: Model, scored: Readings, k: int, calls: Collection[int], failure: float
) -> Rate:
    """Return how often class k gets one of these calls, with the widest interval of any reading.

    Each end of the interval fails with probability ``failure``.
    """

    def shares_of(part: Scored) -> tuple[Array, Array]:
        """Return each scored row's share of such calls over the repeats, and its subject."""
        is_scored = (part.labels == k) & ~np.isnan(part.scores).all(axis=1)
        scores = part.scores[is_scored]
        made = model.calls(scores)
        if part.unjudged is not None:
            made[part.unjudged[is_scored]] = UNDECIDED
        events = np.where(np.isnan(scores), np.nan, np.isin(made, list(calls)))
        return np.nanmean(events, axis=1), part.subjects[is_scored]

    shares, subjects = shares_of(scored.measured)
    if not len(shares):
        return Rate(rate=None, interval=None, errors=0, rows=0, subjects=0)
    is_averaged = scored.measured.scores.shape[1] > 1
    readings = [shares_of(reading) for reading in scored.each]
    lower = min(1 - _upper(1 - values, ids, failure, is_averaged) for values, ids in readings)
    upper = max(_upper(values, ids, failure, is_averaged) for values, ids in readings)
    return Rate(
        rate=float(subject_means(shares, subjects).mean()),
        interval=(lower, upper),
        errors=round(shares.sum()),
        rows=len(shares),
        subjects=min(len(np.unique(ids)) for _, ids in readings),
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
    """How well the detector does, with H2 as the positive class.

    With one threshold, all bounds hold together. With two, the two classes' bounds on each figure
    hold together, and the predictive values' bounds need those on both the right and wrong calls.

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
    errors : pair of floats or None
        The measured type I and type II errors. Each is a share of all the rows of its class, not
        of the decided ones.
    error_bounds : pair of floats
        The most that those are on new data.
    undecided : pair of floats or None
        The measured share of H1, and of H2, that ``decide`` leaves undecided.
    undecided_bounds : pair of floats
        The most that those are on new data. They are 0 with one threshold, if every row was judged.
    classes : pair of labels
        H1 and H2. Unless the null was named, they are merely in sorted order, so check here which
        class the sensitivity is about.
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
    errors: tuple[float | None, float | None] = (None, None)
    error_bounds: tuple[float, float] = (1.0, 1.0)
    undecided: tuple[float | None, float | None] = (0.0, 0.0)
    undecided_bounds: tuple[float, float] = (0.0, 0.0)
    classes: tuple[Any, ...] = ()


class Rates(NamedTuple):
    """For each class, the rates of the wrong call, of no call, and of either."""

    wrong: list[Rate]
    # None if no row can be undecided.
    undecided: list[Rate] | None
    not_right: list[Rate]


def rates_of(model: Model, scored: Readings, failure: float) -> Rates:
    """Measure and bound the rates. Each bound fails with probability ``failure``."""
    wrong = [class_rate(model, scored, k, {1 - k}, failure) for k in (0, 1)]
    unjudged = scored.measured.unjudged
    if not model.may_decline and (unjudged is None or not unjudged.any()):
        return Rates(wrong, undecided=None, not_right=wrong)
    return Rates(
        wrong,
        undecided=[class_rate(model, scored, k, {UNDECIDED}, failure) for k in (0, 1)],
        not_right=[class_rate(model, scored, k, {1 - k, UNDECIDED}, failure) for k in (0, 1)],
    )


def performance(
    rates: Rates, scores: Array, labels: Array, prevalence: float | None, basis: Basis
) -> Performance:
    """Restate both classes' rates. ``scores`` has shape (n, repeats)."""
    right = [None if rate.rate is None else 1 - rate.rate for rate in rates.not_right]
    least_right = [1 - rate.bound for rate in rates.not_right]
    wrong = [rate.rate for rate in rates.wrong]
    most_wrong = [rate.bound for rate in rates.wrong]
    specificity, sensitivity = right
    specificity_bound, sensitivity_bound = least_right
    ppv = npv = ppv_bound = npv_bound = None
    if prevalence is not None:
        probability("prevalence", prevalence, 0.1)
        # A predictive value rises with the right calls, and falls with the wrong ones.
        least = _predictive(least_right, most_wrong, prevalence)
        npv_bound, ppv_bound = (value or 0.0 for value in least)
        if None not in right:
            npv, ppv = _predictive(right, wrong, prevalence)
    undecided = rates.undecided or [Rate(0.0, (0.0, 0.0), errors=0, rows=0, subjects=0)] * 2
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
        errors=(wrong[0], wrong[1]),
        error_bounds=(most_wrong[0], most_wrong[1]),
        undecided=(undecided[0].rate, undecided[1].rate),
        undecided_bounds=(undecided[0].bound, undecided[1].bound),
    )


def _predictive(right: list[Any], wrong: list[Any], prevalence: float) -> list[float | None]:
    """Return the share of each class's calls that are right, or None if no row gets that call."""
    shares = 1 - prevalence, prevalence
    values = []
    for k in (0, 1):
        rightly = shares[k] * right[k]
        called = rightly + shares[1 - k] * wrong[1 - k]
        values.append(rightly / called if called > 1e-12 else None)
    return values
