"""Bounds on both error rates on new data, with and without drift."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile
from typing import Any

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
from .calibration import out_of_fold_scores
from .rates import Performance, Rate, error_rate, performance

# Of each class: each row costs hundreds of draws, and more would tighten a bound little.
MAX_CLOUDS = 2000
MAX_PILOT_CLOUDS = 50
# The KL budgets, and the standard deviations of noise, that are tried in turn for a tolerance.
BUDGETS = np.append(0, np.geomspace(1e-4, 1e3, 142))
DRIFTS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0)
# For each class: some of its rows, their log cloud errors, and those of some training rows.
Clouds = list[tuple[Sample, Array, Array]]


@dataclass(frozen=True)
class ErrorBounds:
    """Upper bounds on the type I and type II errors on new data, which hold together.

    Attributes
    ----------
    type1 : float
        The most that H1 rows are called H2; 1 where nothing is known of them.
    type2 : float
        The most that H2 rows are called H1.
    confidence : float
        The probability with which both hold.
    exact : bool
        Whether that probability is proven, as it is from rows that the detector has not seen.
    method : str
        How they were obtained, in words.
    rows : pair of ints
        The independent rows or subjects of each class behind them.
    radius : pair of floats or None
        The radii of the Sinkhorn balls around the two populations; None for no drift.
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

    Attributes
    ----------
    drift : float or None
        Noise of this many standard deviations in every column, and on top of it a shift of half
        that in any one direction; None if no drift could be proven safe.
    radius : float or None
        The largest safe radius at the detector's own ``epsilon_``.
    max_error : float
        The error rate that was asked for.
    confidence : float
        The probability with which each of the two answers holds.
    exact : bool
        Whether that probability is proven.
    method : str
        How they were obtained, in words.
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

    def __init__(self, model: Model, new: Sample | None, confidence: float) -> None:
        self._model = model
        self._confidence = probability("confidence", confidence, 0.95)
        # Each class gets half, so that both bounds hold together.
        self._failure = (1 - confidence) / 2
        self._is_new = new is not None
        exact = False
        if new is not None:
            sample = new
            scores = model.decision(new.rows)
            how = "approximate, as the detector was adapted on some of these rows"
            if exact := not was_adapted_on(model, new):
                how = "exact, from held-out rows"
        elif model.unproven:
            sample = model.sample.part(slice(0))
            scores = np.empty(0)
            how = f"none: {model.unproven}"
        elif model.calibration is None:
            sample = model.sample
            scores = np.asarray(with_held_out(model).held_out)
            how = "approximate, by cross-validation of the whole fit"
        else:
            sample = model.calibration.sample
            how = "approximate, from the rows of the last calibration"
            if (scores := model.held_out) is None:  # type: ignore[assignment]
                scores = out_of_fold_scores(model, sample, model.decision(sample.rows))
        self.sample = sample
        self.scores = scores
        self._basis = (self._confidence, exact, how)

    @cached_property
    def rates(self) -> list[Rate]:
        return [error_rate(self.scores, self.sample, k, self._failure) for k in (0, 1)]

    def performance(self, prevalence: float | None) -> Performance:
        return performance(self.rates, self.scores, self.sample.labels, prevalence, self._basis)

    def bounds(self, radius: Any = None) -> ErrorBounds:
        """Return the bounds.

        A model fitted for a drift speaks of that drift unless given a radius.
        """
        model = self._model
        (first, second) = self.rates
        counts = first.subjects, second.subjects
        plain = ErrorBounds(first.bound, second.bound, *self._basis, counts)
        if radius is None and model.chosen["drift"] is None:
            return plain
        radius = model.detector.radius if radius is None else radius
        radius = positive_pair("radius", radius, zero_allowed=True)
        found = self._ball_bounds(self._own_clouds, np.divide(radius, model.detector.epsilon))
        # The ball need not hold the clean rows, but no bound is shown below what they measured.
        type1, type2 = (max(found[k], self.rates[k].rate or 0) for k in (0, 1))
        counts = self._own_clouds[0][0].counts()[0], self._own_clouds[1][0].counts()[1]
        about = {"radius": radius, "drift": _in_words(model, radius), "without_drift": plain}
        return replace(plain, type1=type1, type2=type2, rows=counts, **about)

    def tolerance(self, max_error: float) -> DriftTolerance:
        """Return the largest drift and radius that keep both errors at ``max_error``.

        Drifts are tried upwards until a bound passes the level. A wrong answer needs a wrong bound
        for one class at the first drift that is truly too large, so neither trying many nor having
        two classes costs any confidence.
        """
        probability("max_error", max_error, 0.3)
        model = self._model
        require_gaussian(model.chosen["drift"], "a drift tolerance")
        epsilon = np.array(model.detector.epsilon)
        spreads = deviations(model.filling(model.sample.rows))

        def bears(clouds: Clouds, budgets: Array) -> bool:
            return max(self._ball_bounds(clouds, budgets, 1 - self._confidence)) <= max_error

        def bears_drift(drift: float) -> bool:
            return bears(self._clouds([drift * spreads] * 2), np.full(2, DRIFT_BUDGET))

        radii = [float(f"{budget * epsilon.min():.3g}") for budget in BUDGETS]
        drift = max(takewhile(bears_drift, DRIFTS), default=None)
        radius = max(takewhile(lambda x: bears(self._own_clouds, x / epsilon), radii), default=None)
        return DriftTolerance(drift, radius, max_error, *self._basis)

    @cached_property
    def _fold_models(self) -> list[FoldModel]:
        model = self._model
        if self.sample is model.sample:
            return list(fold_models(model))
        if not self._is_new and model.trained_on_calibration:
            return adapted_fold_models(model)
        return [(np.arange(len(self.scores)), model)]

    def _clouds(self, noises: list[Array]) -> Clouds:
        model = self._model
        random = self._model.random(Stream.BOUNDS)
        clouds = []
        training = model.sample
        logs = np.full(len(self.scores), np.nan)
        pilot = training.part(
            capped(np.arange(len(training.rows)), training.labels, MAX_PILOT_CLOUDS, random)
        )
        for k, noise in enumerate(noises):
            scored = np.flatnonzero(~np.isnan(self.scores) & (self.sample.labels == k))
            scored = scored[capped_by_subject(self.sample.subjects[scored], MAX_CLOUDS, random)]
            for held, fold_model in self._fold_models:
                index = np.intersect1d(held, scored)
                logs[index] = _log_errors(fold_model, self.sample.part(index), k, noise, random)
            planned = _log_errors(model, pilot.of_class(k), k, noise, random)
            clouds.append((self.sample.part(scored), logs[scored], planned))
        return clouds

    @cached_property
    def _own_clouds(self) -> Clouds:
        detector = self._model.detector
        return self._clouds([np.sqrt(epsilon) * detector.units for epsilon in detector.epsilon])

    def _ball_bounds(self, clouds: Clouds, budgets: Array, failure: float = 0) -> list[float]:
        return [
            max(
                ball_bound(logs[index], subjects, planned, budget, failure or self._failure)
                for index, subjects in sample.readings()
            )
            for (sample, logs, planned), budget in zip(clouds, budgets, strict=True)
        ]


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

    if model.sample.variants is not None:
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
