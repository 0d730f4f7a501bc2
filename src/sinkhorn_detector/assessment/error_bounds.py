"""Bounds on both error rates on new data, with and without drift."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

import numpy as np

from ..arrays import Array
from ..core.checks import positive_pair, probability
from ..features.columns import deviations
from ..fitting.drift import DRIFT_BUDGET
from ..fitting.model import Model, Stream
from ..fitting.sample import Sample
from ..fitting.splits import capped
from ..fitting.whole_fit import fold_models, with_held_out
from ..guarantees.mean_bounds import group_means, upper_mean, upper_rate
from ..guarantees.population import ball_bound, log_cloud_errors
from .calibration import calibration_scores
from .unseen import unseen

# Of each class: each row costs hundreds of draws, and more would tighten a bound little.
MAX_CLOUDS, MAX_PILOT_CLOUDS = 2000, 50
# The KL budgets, and the standard deviations of noise, that are tried in turn for a tolerance.
BUDGETS = np.append(0, np.geomspace(1e-4, 1e3, 142))
DRIFTS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0)
# For each class: its rows' log cloud errors, their subjects, and those of some training rows.
Clouds = list[tuple[Array, Array, Array]]


@dataclass(frozen=True)
class ErrorBounds:
    """Upper bounds on the type I and type II errors on new data, which hold together.

    Attributes
    ----------
    type1, type2 : float
        The most that H1 rows are called H2, and the reverse. 1 for a class without rows.
    confidence : float
    exact : bool
        True from rows that the detector has not seen; False from cross-validation.
    method : str
        How they were obtained, in words.
    rows : pair of ints
        The independent rows of each class behind them.
    radius : pair of floats or None
        Of the Sinkhorn balls around the two populations; None for no drift.
    drift : str
        What data they are about, in words.
    without_drift : ErrorBounds or None
        With a radius, the bounds on the populations themselves, which a ball need not hold.
    """

    type1: float
    type2: float
    confidence: float
    exact: bool
    method: str
    rows: tuple[int, int]
    radius: tuple[float, float] | None = None
    drift: str = "new rows from the same source, without drift"
    without_drift: "ErrorBounds | None" = None


@dataclass(frozen=True)
class DriftTolerance:
    """How much drift keeps both errors at or below ``max_error``.

    Each of the two answers holds at ``confidence``, and is None if none could be proven.

    Attributes
    ----------
    drift : float or None
        In the terms of the estimator's ``drift``: noise of this many standard deviations in every
        column, and on top of it a shift of half that in any one direction.
    radius : float or None
        The largest radius at the detector's own ``epsilon_``.
    max_error, confidence, exact, method
        As asked, and as in :class:`ErrorBounds`.
    """

    drift: float | None
    radius: float | None
    max_error: float
    confidence: float
    exact: bool
    method: str


class Evidence:
    """Rows that a model's errors can be judged on: new ones if given, else those of its last
    calibration, else its training rows by cross-validation."""

    def __init__(self, model: Model, rows: Sample | None, confidence: float) -> None:
        self._model, self._confidence = model, probability("confidence", confidence, 0.95)
        # Each class gets half, so that both bounds hold together.
        self._failure, self._exact = (1 - confidence) / 2, rows is not None
        if rows is not None:
            seen = [model.sample, *([] if model.calibration is None else [model.calibration])]
            sample = unseen(rows, np.concatenate([part.rows for part in seen]))
            scores, how = model.detector.decision(sample.rows), "exact, from held-out rows"
        elif model.calibration is not None:
            sample, scores = model.calibration, calibration_scores(model, model.calibration)
            how = "approximate, from the rows of the last calibration"
        else:
            sample, scores = model.sample, np.asarray(with_held_out(model).held_out)
            how = "approximate, by cross-validation of the whole fit"
        self._is_training, self._how = rows is None and model.calibration is None, how
        self._scored, self._sample, self._scores = ~np.isnan(scores), sample, scores

    def bounds(self, radius: Any = None) -> ErrorBounds:
        """A model fitted for a drift speaks of that drift unless given a radius."""
        if radius is None and self._model.drift is not None:
            radius = self._model.detector.radius
        if radius is None:
            return self._without_drift
        return self._in_balls(positive_pair("radius", radius, zero_allowed=True))

    def tolerance(self, max_error: float) -> DriftTolerance:
        """Drifts are tried upwards until a bound passes the level. A wrong answer needs a wrong
        bound at the first that is truly too large, so trying many costs no confidence."""
        probability("max_error", max_error, 0.3)
        epsilon, spreads = (
            np.array(self._model.detector.epsilon),
            deviations(self._model.sample.rows),
        )

        def bears_drift(drift: float) -> bool:
            clouds = self._clouds([drift * spreads] * 2)
            return max(self._ball_bounds(clouds, np.full(2, DRIFT_BUDGET))) <= max_error

        def bears_radius(radius: float) -> bool:
            return max(self._ball_bounds(self._own_clouds, radius / epsilon)) <= max_error

        radii = [float(f"{budget * epsilon.min():.3g}") for budget in BUDGETS]
        drift = max(takewhile(bears_drift, DRIFTS), default=None)
        radius = max(takewhile(bears_radius, radii), default=None)
        return DriftTolerance(drift, radius, max_error, self._confidence, self._exact, self._how)

    def _upper(self, zero_or_one: bool) -> Callable[[float, int, float], float]:
        if self._exact and not zero_or_one:
            return upper_mean
        return lambda total, count, failure: float(upper_rate(total, count, failure))

    @cached_property
    def _without_drift(self) -> ErrorBounds:
        bounds, counts = [], []
        for k in (0, 1):
            own = self._scored & (self._sample.labels == k)
            errors = group_means((self._scores[own] > 0) != k, self._sample.groups[own])
            upper = self._upper(zero_or_one=len(errors) == own.sum())
            bounds.append(upper(errors.sum(), len(errors), self._failure))
            counts.append(len(errors))
        rows = counts[0], counts[1]
        return ErrorBounds(bounds[0], bounds[1], self._confidence, self._exact, self._how, rows)

    @cached_property
    def _judges(self) -> list[tuple[Array, Model]]:
        """Rows, and the model that has not seen them."""
        if self._is_training:
            return list(fold_models(self._model))
        return [(np.arange(len(self._sample.rows)), self._model)]

    def _clouds(self, noises: list[Array]) -> Clouds:
        model, sample, random = self._model, self._sample, self._model.random(Stream.BOUNDS)
        training, logs = model.sample, np.full(len(sample.rows), np.nan)
        pilot = training.part(
            capped(np.arange(len(training.rows)), training.labels, MAX_PILOT_CLOUDS, random)
        )
        chosen = capped(np.flatnonzero(self._scored), sample.labels, MAX_CLOUDS, random)
        clouds = []
        for k, noise in enumerate(noises):
            own = chosen[sample.labels[chosen] == k]
            for held, judge in self._judges:
                index = np.intersect1d(held, own)
                logs[index] = log_cloud_errors(judge.detector, k, sample.rows[index], noise, random)
            planned = log_cloud_errors(model.detector, k, pilot.of_class(k).rows, noise, random)
            clouds.append((logs[own], sample.groups[own], planned))
        return clouds

    @cached_property
    def _own_clouds(self) -> Clouds:
        detector = self._model.detector
        return self._clouds([np.sqrt(epsilon) * detector.units for epsilon in detector.epsilon])

    def _ball_bounds(self, clouds: Clouds, budgets: Array) -> list[float]:
        upper = self._upper(zero_or_one=False)
        return [ball_bound(*clouds[k], budgets[k], self._failure, upper) for k in (0, 1)]

    def _in_balls(self, radius: tuple[float, float]) -> ErrorBounds:
        budgets = np.divide(radius, self._model.detector.epsilon)
        type1, type2 = self._ball_bounds(self._own_clouds, budgets)
        first, second = (len(np.unique(groups)) for _, groups, _ in self._own_clouds)
        return replace(
            self._without_drift,
            type1=type1,
            type2=type2,
            rows=(first, second),
            radius=radius,
            drift=_in_words(self._model, radius),
            without_drift=self._without_drift,
        )


def _in_words(model: Model, radius: tuple[float, float]) -> str:
    def both(values: Array) -> str:
        return " and ".join(dict.fromkeys(f"{value:.3g}" for value in values))

    unit = "the columns' units"
    if model.drift is not None and np.ptp(model.drift):
        unit = "standard deviations of the column that drifts most, the others in proportion"
    elif (model.detector.units != 1).any():
        unit = "standard deviations of the training columns"
    return (
        f"new rows with Gaussian noise of {both(np.sqrt(model.detector.epsilon))} in each column "
        f"and then any shift of length up to {both(np.sqrt(2 * np.array(radius)))}, in {unit}"
    )
