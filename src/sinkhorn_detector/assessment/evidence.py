"""Bounds on both error rates on new data, with and without drift."""

from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..core.checks import positive_pair, probability
from ..features.columns import deviations
from ..fitting.cross_validation import FoldModel, fold_models, with_held_out
from ..fitting.drift import DRIFT_BUDGET, require_gaussian
from ..fitting.model import Model, Stream
from ..guarantees.population import ball_bound, log_cloud_errors
from ..samples.sample import Sample, capped, capped_by_subject
from .adaptation import adapted_fold_models, was_adapted_on
from .error_bounds import DriftTolerance, ErrorBounds
from .rates import (
    Basis,
    Performance,
    Rate,
    Rates,
    Readings,
    Scored,
    class_rate,
    performance,
    rates_of,
)

# The most rows of a class that get a cloud. Each costs hundreds of draws.
MAX_CLOUDS = 2000
MAX_PILOT_CLOUDS = 50
# The KL budgets, and the standard deviations of noise, that are tried in turn for a tolerance.
BUDGETS = np.append(0, np.geomspace(1e-4, 1e3, 142))
DRIFTS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0)
UNCHECKED = (
    ", if those are new: without the private file, they were not checked for copies of training "
    "rows or for known subjects"
)


class Clouds(NamedTuple):
    """Some rows of a class, the log error probabilities of their clouds, and a pilot's."""

    sample: Sample
    log_errors: Array
    # Those of some training rows, which plan the bound without looking at ``sample``.
    pilot: Array

    def bound(self, budget: float, failure: float) -> float:
        return max(
            ball_bound(self.log_errors[index], subjects, self.pilot, budget, failure)
            for index, subjects in self.sample.readings()
        )


class Evidence:
    """The rows that a model's errors are judged on, and the bounds that follow from them.

    They are new rows if any are given. Otherwise they are those of the last calibration, or else
    the training rows under cross-validation. ``scores`` has shape (n, repeats).
    """

    def __init__(self, model: Model, new: Sample | None, confidence: float) -> None:
        self._model = model
        self._is_new = new is not None
        probability("confidence", confidence, 0.95)
        # Each class gets half, so that both bounds hold together.
        self._failure = (1 - confidence) / 2
        is_exact = False
        declared_scores = None
        if new is not None:
            self.sample = new
            self.scores = model.decision(new.rows)[:, None]
            if was_adapted_on(model, new):
                method = "approximate, as the detector was adapted on some of these rows"
            elif new.is_in_doubt:
                method = "approximate, from held-out rows of which some may not be independent"
            else:
                is_exact = True
                method = "exact, from held-out rows"
        elif model.unproven:
            self.sample = model.sample.part(slice(0))
            self.scores = np.empty((0, 1))
            method = f"none: {model.unproven}"
        elif not model.is_calibrated:
            self.sample = model.sample
            validated = with_held_out(model).cache
            self.scores = np.asarray(validated.held_out)
            declared_scores = validated.declared_held_out
            method = "approximate, by cross-validation of the whole fit"
        else:
            self.sample = model.calibration.sample
            method = "approximate, from the rows of the last calibration"
            self.scores = model.calibration.scores
        is_unchecked = (
            not model.sample.has_rows
            if new is not None
            else (model.is_calibrated and not model.calibration.was_checked)
        )
        self._basis = Basis(confidence, is_exact, method + UNCHECKED * is_unchecked)
        self._readings = Readings.of(self.sample, self.scores, declared_scores)

    @property
    def scored(self) -> Scored:
        return self._readings.measured

    @cached_property
    def rates(self) -> Rates:
        return rates_of(self._model, self._readings, self._failure)

    def performance(self, prevalence: float | None) -> Performance:
        return performance(self.rates, self.scores, self.sample.labels, prevalence, self._basis)

    def bounds(self, radius: Any = None) -> ErrorBounds:
        """Return the bounds. Without a radius, they are about the drift that was fitted for."""
        model = self._model
        plain = self._bounds_without_drift()
        if radius is None and model.chosen["drift"] is None:
            return plain
        if radius is None:
            radius = model.detector.radius
        radius = positive_pair("radius", radius, zero_allowed=True)
        budgets = np.divide(radius, model.detector.epsilon)
        clouds = self._own_clouds

        def bound(k: int, failure: float) -> float:
            # The ball need not hold the clean rows, but no bound is below what they measured.
            return max(clouds[k].bound(budgets[k], failure), self.rates.wrong[k].rate or 0)

        return replace(
            plain,
            type1=bound(0, self._failure),
            type2=bound(1, self._failure),
            rows=(clouds[0].sample.counts()[0], clouds[1].sample.counts()[1]),
            radius=radius,
            drift=_in_words(model, radius),
            without_drift=plain,
            max_error=max(bound(k, 2 * self._failure) for k in (0, 1)),
            declared=None,
            cautious=None,
        )

    def _bounds_without_drift(self) -> ErrorBounds:
        # These bounds hold for ``predict`` too, which leaves no row out.
        readings = self._readings.all_judged()
        weaker = self._bounds_from(readings)
        if not self.sample.is_in_doubt:
            return weaker
        declared, cautious = (self._bounds_from(Readings(x, [x])) for x in readings.each)
        return replace(weaker, declared=declared, cautious=cautious)

    def _bounds_from(self, scored: Readings) -> ErrorBounds:
        def error_rates(failure: float) -> list[Rate]:
            return [class_rate(self._model, scored, k, {1 - k}, failure) for k in (0, 1)]

        first, second = error_rates(self._failure)
        # A bound on the larger error fails only if that of the truly worse class does, so each
        # class may use the whole probability of failure.
        max_error = max(rate.bound for rate in error_rates(2 * self._failure))
        return ErrorBounds(
            type1=first.bound,
            type2=second.bound,
            confidence=self._basis.confidence,
            exact=self._basis.exact,
            method=self._basis.method,
            rows=(first.subjects, second.subjects),
            max_error=max_error,
        )

    def tolerance(self, max_error: float) -> DriftTolerance:
        """Return the largest drift and radius that keep both errors at ``max_error``.

        Drifts are tried upwards until a bound passes that level. The answer is wrong only if one
        class's bound fails at the first drift that is truly too large. So neither trying many
        drifts nor having two classes costs any confidence.
        """
        probability("max_error", max_error, 0.3)
        model = self._model
        require_gaussian(model.chosen["drift"], "a drift tolerance")
        model.require_rows("a drift tolerance")
        epsilon = np.array(model.detector.epsilon)
        spreads = deviations(model.filling(model.sample.rows))

        def bears(clouds: list[Clouds], budgets: Array) -> bool:
            return all(clouds[k].bound(budgets[k], 2 * self._failure) <= max_error for k in (0, 1))

        def bears_drift(drift: float) -> bool:
            noises = [drift * spreads] * 2
            clouds = self._clouds(self._cloud_errors(noises), pilot_errors(model, noises))
            return bears(clouds, np.full(2, DRIFT_BUDGET))

        def bears_radius(radius: float) -> bool:
            return bears(self._own_clouds, radius / epsilon)

        radii = [float(f"{budget * epsilon.min():.3g}") for budget in BUDGETS]
        return DriftTolerance(
            drift=max(takewhile(bears_drift, DRIFTS), default=None),
            radius=max(takewhile(bears_radius, radii), default=None),
            max_error=max_error,
            confidence=self._basis.confidence,
            exact=self._basis.exact,
            method=self._basis.method,
        )

    @cached_property
    def _fold_models(self) -> list[FoldModel]:
        model = self._model
        if self.sample is model.sample:
            return list(fold_models(model))
        if not self._is_new and model.trained_on_calibration:
            return adapted_fold_models(model, model.origin, model.calibration.sample)
        return [(np.arange(len(self.scores)), model)]

    def _cloud_errors(self, noises: list[Array]) -> Array:
        """Return the log chance that each row errs under its class's noise, or NaN."""
        model = self._model
        random = model.random(Stream.BOUNDS)
        logs = np.full(len(self.scores), np.nan)
        for k, noise in enumerate(noises):
            scored = np.flatnonzero(~np.isnan(self.scores[:, 0]) & (self.sample.labels == k))
            scored = scored[capped_by_subject(self.sample.subjects[scored], MAX_CLOUDS, random)]
            for held, fold_model in self._fold_models:
                index = np.intersect1d(held, scored)
                scorer = _erring_as(fold_model, model, k)
                logs[index] = _log_errors(scorer, self.sample.part(index), k, noise, random)
        return logs

    def _clouds(self, logs: Array, pilots: tuple[Array, Array]) -> list[Clouds]:
        scored = (~np.isnan(logs) & (self.sample.labels == k) for k in (0, 1))
        return [
            Clouds(self.sample.part(x), logs[x], pilot)
            for x, pilot in zip(scored, pilots, strict=True)
        ]

    @cached_property
    def own_cloud_errors(self) -> Array:
        """Those under the noise that the model was fitted with."""
        known = None if self._is_new else self._model.cache.cloud_errors
        return self._cloud_errors(own_noises(self._model)) if known is None else known

    @cached_property
    def _own_clouds(self) -> list[Clouds]:
        model = self._model
        pilots = model.cache.pilots or pilot_errors(model, own_noises(model))
        return self._clouds(self.own_cloud_errors, pilots)


def own_noises(model: Model) -> list[Array]:
    return [np.sqrt(epsilon) * model.detector.units for epsilon in model.detector.epsilon]


def pilot_errors(model: Model, noises: list[Array]) -> tuple[Array, Array]:
    """Return the log chances that some training rows of each class err under its noise."""
    model.require_rows("a bound over a ball that it was not fitted for")
    random = model.random(Stream.PILOTS)
    training = model.sample
    every_row = np.arange(len(training.rows))
    pilot = training.part(capped(every_row, training.labels, MAX_PILOT_CLOUDS, random))
    first, second = (
        _log_errors(_erring_as(model, model, k), pilot.of_class(k), k, noises[k], random)
        for k in (0, 1)
    )
    return first, second


def _erring_as(fold_model: Model, model: Model, k: int) -> Model:
    """Move a fold model's threshold to where the model starts to call class k wrongly."""
    return replace(fold_model, detector=fold_model.detector.shifted(model.thresholds[1 - k]))


def _log_errors(
    model: Model, sample: Sample, k: int, noise: Array, random: np.random.Generator
) -> Array:
    if sample.variants is None:
        return log_cloud_errors(model.detector, k, model.filling(sample.rows), noise, random)
    count, changes, columns = sample.variants.shape
    wrong = (model.decision(sample.variants.reshape(-1, columns)) > 0) != k
    with np.errstate(divide="ignore"):
        return np.log(wrong.reshape(count, changes).mean(axis=1))


def _in_words(model: Model, radius: tuple[float, float]) -> str:
    def both(values: Any) -> str:
        return " and ".join(dict.fromkeys(f"{value:.3g}" for value in values))

    if model.is_for_camera:
        return (
            "new images, each clean or with one of the camera changes, in any mixture within a KL "
            f"divergence of {both(radius)} of the even one"
        )
    unit = "the columns' units"
    if model.drift is not None and np.ptp(model.drift):
        unit = "standard deviations of the column that drifts most, the others in proportion"
    elif (model.detector.units != 1).any():
        unit = "standard deviations of the training columns"
        unit += "" if model.drift is not None else " (less for a skewed one; see column_scale_)"
    return (
        f"new rows with Gaussian noise of {both(np.sqrt(model.detector.epsilon))} in each column "
        f"and then any shift of length up to {both(np.sqrt(2 * np.array(radius)))} that does not "
        f"depend on that noise, in {unit}"
    )
