"""Each guarantee as a user asks for it, beside the true errors of the detector that gave it.

The mark that a guarantee must reach is the manual's. It never depends on what the detector says of
its own bounds. A level that is refused promises nothing, and is not counted.
"""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector import ErrorBounds, SinkhornDetector
from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.fitting.level import UnassuredLevel
from sinkhorn_detector.guarantees.levels import rows_needed
from sinkhorn_detector.samples.sample import by_class

from ..rates import error_rates
from ..sampling.trials import Row
from ..seeds import generator
from .kinds import Population, SimulatedSample

# The fresh subjects of each class that stand for the truth.
TRUTH = 1500
CONFIDENCE = 0.95
DELTA = 0.1
DRIFT = 0.5
SITE_SHIFT = 0.5
NOVELTY_LEVEL = 0.05
NOVELTY_ROWS = 1000
# An exact bound holds for every detector, so each one is judged on several held-out samples.
HELD_OUT_SAMPLES = 6
# The guarantees that need further fits are tried on one sample in so many.
FURTHER_EVERY = 4


@dataclass
class AuditTrial:
    population: Population
    size: int
    random: np.random.Generator

    def __post_init__(self) -> None:
        self.counts = self.population.counts(self.size)
        self.train = self.population.draw(self.counts, self.random)
        self.truth = self.population.truth(TRUTH, self.random)
        # The strict form of 0.1 needs 25 null rows.
        self.alpha = 0.1 if self.size >= 25 else 0.3
        self.detector = self.fit()

    def fit(self, **parameters: Any) -> SinkhornDetector:
        train = self.train
        # The truth is about every row, so none is left undecided.
        return SinkhornDetector(**parameters, score_all=True).fit(
            train.rows, train.labels, train.groups
        )

    def held_out_bounds(self, detector: SinkhornDetector) -> ErrorBounds:
        new = self.population.draw_after(self.train, self.counts, self.random)
        return detector.error_bounds(new.rows, new.labels, groups=new.groups)

    def of_the_default_fit(self) -> Iterator[Row]:
        errors = _errors(self.detector, self.truth)
        for _ in range(HELD_OUT_SAMPLES):
            bounds = self.held_out_bounds(self.detector)
            yield _covers("held-out bounds", bounds, errors)
            yield _covers_larger("held-out, on the larger error", bounds, errors)
        bounds = self.detector.error_bounds()
        yield _covers("cross-validated bounds", bounds, errors)
        yield _covers_larger("cross-validated, on the larger error", bounds, errors)
        yield self._p_values("p-values", self.detector, self.truth)
        # Novelty's promise is about the classes in the training sample's proportions.
        fresh = self.truth.part(np.arange(NOVELTY_ROWS))
        is_flagged = self.detector.novelty_p_value(fresh.rows) <= NOVELTY_LEVEL
        by_class_flagged = [flags.mean() for flags in by_class(is_flagged, fresh.labels)]
        yield _keeps(
            "novelty", NOVELTY_LEVEL, None, np.average(by_class_flagged, weights=self.counts)
        )

    def at_two_levels(self) -> Iterator[Row]:
        if min(self.counts) < rows_needed(self.alpha, None):
            return
        detector = self.fit(alpha=self.alpha, sensitivity=1 - self.alpha)
        is_wrong = detector.decide(self.truth.rows) == 1 - self.truth.labels
        for kind, wrong in zip(("I", "II"), by_class(is_wrong, self.truth.labels), strict=True):
            yield _keeps(f"two levels, type {kind}", self.alpha, None, float(wrong.mean()))

    def at_a_level(self) -> Iterator[Row]:
        with suppress(UnassuredLevel):
            strict = self.fit(alpha=self.alpha, delta=DELTA)
            yield _keeps("strict level", self.alpha, DELTA, _errors(strict, self.truth)[0])
        levelled = self.fit(alpha=self.alpha)
        errors = _errors(levelled, self.truth)
        yield _keeps("level", self.alpha, None, errors[0])
        yield _covers("cross-validated, at a level", levelled.error_bounds(), errors)

    def under_drift(self) -> Iterator[Row]:
        """Add the noise, and each class's longest shift in the ball towards the other class."""
        train = self.train
        truth = self.truth
        detector = self.fit(drift=DRIFT)
        units = detector.column_scale_
        null, other = by_class(filled(train.rows, fill_values(train.rows)), train.labels)
        shift = (other.mean(axis=0) - null.mean(axis=0)) / units
        shift *= np.sqrt(2 * detector.radius_[0] / (shift @ shift + 1e-300))
        noisy = truth.rows + units * DRIFT * self.random.standard_normal(truth.rows.shape)
        drifted = noisy + units * np.outer(1 - 2 * truth.labels, shift)
        errors = _errors(detector, truth._replace(rows=drifted))
        yield _covers("held-out, under drift", self.held_out_bounds(detector), errors)
        yield _covers("cross-validated, under drift", detector.error_bounds(), errors)
        with suppress(UnassuredLevel):
            levelled = self.fit(drift=DRIFT, alpha=self.alpha, delta=DELTA)
            for name, rows in (("clean", truth.rows), ("noisy", noisy)):
                type1 = _errors(levelled, truth._replace(rows=rows))[0]
                yield _keeps(f"strict level under drift, {name} rows", self.alpha, DELTA, type1)

    def at_a_new_site(self) -> Iterator[Row]:
        there = replace(self.population, shift=SITE_SHIFT)
        unlabelled = there.draw(self.counts, self.random)
        new = there.draw(self.counts, self.random)
        truth = there.truth(TRUTH, self.random)

        def calibrated(detector: SinkhornDetector, **level: float | None) -> SinkhornDetector:
            levelled = copy(detector).set_params(**level)
            return levelled.calibrate(new.rows, new.labels, groups=new.groups)

        for name, start, delta in (
            ("calibrated level", self.detector, None),
            ("calibrated strict level", self.detector, DELTA),
            ("adapted, then calibrated", copy(self.detector).adapt(unlabelled.rows), DELTA),
        ):
            with suppress(UnassuredLevel):
                type1 = _errors(calibrated(start, alpha=self.alpha, delta=delta), truth)[0]
                yield _keeps(name, self.alpha, delta, type1)
        balanced = calibrated(self.detector)
        yield _covers("bounds after calibrating", balanced.error_bounds(), _errors(balanced, truth))
        yield self._p_values("calibrated p-values", balanced, truth)

    def _p_values(self, name: str, detector: SinkhornDetector, truth: SimulatedSample) -> Row:
        p_values = detector.p_value(truth.rows[truth.labels == 0])
        return _keeps(name, self.alpha, None, float(np.mean(p_values <= self.alpha)))


def _errors(detector: SinkhornDetector, truth: SimulatedSample) -> Array:
    rates = error_rates(detector.decision_function(truth.rows), truth.labels)
    return np.array([rates["type1"], rates["type2"]])


def _covers(name: str, bounds: ErrorBounds, errors: Array) -> Row:
    return _cover_row(name, np.array([bounds.type1, bounds.type2]) - errors)


def _covers_larger(name: str, bounds: ErrorBounds, errors: Array) -> Row:
    return _cover_row(name, np.array([bounds.max_error - errors.max()]))


def _cover_row(name: str, excess: Array) -> Row:
    facts = {"guarantee": name, "on_average": False, "promised": CONFIDENCE}
    return facts | {"found": float(excess.min() >= 0), "excess": excess.mean()}


def _keeps(name: str, alpha: float, delta: float | None, error: float) -> Row:
    """Judge a level. On average, what is promised is the share of rows that are judged rightly."""
    facts = {"guarantee": name, "on_average": delta is None, "excess": alpha - error}
    if delta is None:
        return facts | {"promised": 1 - alpha, "found": 1 - error}
    return facts | {"promised": 1 - delta, "found": float(error <= alpha)}


def measurements(settings: dict[str, Any]) -> Iterator[Row]:
    kind = settings["dataset"]
    for (columns, size), repeat in product(settings["shapes"], range(settings["repeats"])):
        random = generator(settings["seed"], "audit", kind, columns, size, repeat)
        trial = AuditTrial(Population.of(kind, columns, random), size, random)
        rows = list(trial.of_the_default_fit())
        if repeat % FURTHER_EVERY == 0:
            rows += [*trial.at_a_level(), *trial.at_two_levels()]
            rows += [*trial.under_drift(), *trial.at_a_new_site()]
        facts = {"kind": kind, "columns": columns, "per_class": size, "trial": repeat}
        yield from (facts | row for row in rows)
