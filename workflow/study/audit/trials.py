"""Each guarantee as a user asks for it, beside the true errors of the detector that gave it."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.assessment.error_bounds import ErrorBounds
from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.samples.sample import by_class

from ..rates import error_rates
from ..seeds import generator
from ..trials import Row
from .kinds import Population, SimulatedSample

# Fresh subjects of each class that stand for the truth.
TRUTH = 1500
DELTA = 0.1
DRIFT = 0.5
SITE_SHIFT = 0.5
# What a bound at 95% must cover: exact, and approximate.
COVER = {True: 0.95, False: 0.9}


def _errors(detector: SinkhornDetector, rows: Array, labels: Array) -> tuple[float, float]:
    rates = error_rates(detector.decision_function(rows), labels)
    return rates["type1"], rates["type2"]


def _covers(name: str, bounds: ErrorBounds, *truths: tuple[float, float]) -> Row:
    excess = np.subtract((bounds.type1, bounds.type2), np.max(truths, axis=0))
    facts = {"guarantee": name, "on_average": False, "promised": COVER[bounds.exact]}
    return facts | {"found": float(excess.min() >= 0), "excess": excess.mean()}


def _keeps(name: str, alpha: float, delta: float | None, type1: float) -> Row:
    """On average, what is promised is the share of null rows that pass."""
    promised, found = (1 - delta, float(type1 <= alpha)) if delta else (1 - alpha, 1 - type1)
    facts = {"guarantee": name, "on_average": delta is None}
    return facts | {"promised": promised, "found": found, "excess": alpha - type1}


def _under_drift(
    train: SimulatedSample,
    new: SimulatedSample,
    truth: SimulatedSample,
    alpha: float,
    random: np.random.Generator,
) -> Iterator[Row]:
    """The drift is the noise, and each class's longest shift in the ball towards the other."""
    detector = SinkhornDetector(drift=DRIFT).fit(*train)
    units = detector.column_scale_
    fill = fill_values(train.rows)
    means = [
        class_rows.mean(axis=0) for class_rows in by_class(filled(train.rows, fill), train.labels)
    ]
    way = (means[1] - means[0]) / units
    way *= np.sqrt(2 * detector.radius_[0] / (way @ way + 1e-300))
    noise = DRIFT * random.standard_normal(truth.rows.shape)
    drifted = truth.rows + units * (noise + np.outer(1 - 2 * truth.labels, way))
    errors = _errors(detector, drifted, truth.labels)
    yield _covers("exact, under drift", detector.error_bounds(*new[:2], groups=new.groups), errors)
    yield _covers("cross-validated, under drift", detector.error_bounds(), errors)
    levelled = SinkhornDetector(drift=DRIFT, alpha=alpha, delta=DELTA).fit(*train)
    for name, rows in (("clean", truth.rows), ("noisy", truth.rows + units * noise)):
        type1 = _errors(levelled, rows, truth.labels)[0]
        yield _keeps(f"strict level under drift, {name} rows", alpha, DELTA, type1)


def _at_a_new_site(
    detector: SinkhornDetector, there: Population, size: int, alpha: float, random: Any
) -> Iterator[Row]:
    unlabelled, new = (there.draw(there.counts(size), random) for _ in range(2))
    truth = there.draw((TRUTH, TRUTH), random, one_row_each=True)
    adapted = copy(detector).adapt(unlabelled.rows)
    for name, calibrated, delta in (
        ("calibrated level", detector, None),
        ("calibrated strict level", detector, DELTA),
        ("adapted, then calibrated", adapted, DELTA),
    ):
        calibrated = (
            copy(calibrated)
            .set_params(alpha=alpha, delta=delta)
            .calibrate(*new[:2], groups=new.groups)
        )
        yield _keeps(name, alpha, delta, _errors(calibrated, *truth[:2])[0])
    balanced = copy(detector).calibrate(*new[:2], groups=new.groups)
    yield _covers(
        "bounds after calibrating", balanced.error_bounds(), _errors(balanced, *truth[:2])
    )
    type1 = np.mean(balanced.p_value(truth.rows[truth.labels == 0]) <= alpha)
    yield _keeps("calibrated p-values", alpha, None, float(type1))


def trial(population: Population, size: int, random: np.random.Generator) -> Iterator[Row]:
    train, new = (population.draw(population.counts(size), random) for _ in range(2))
    truth = population.draw((TRUTH, TRUTH), random, one_row_each=True)
    # The strict form of 0.1 needs 25 null rows.
    alpha = 0.1 if size >= 25 else 0.3
    detector = SinkhornDetector().fit(*train)
    errors = _errors(detector, *truth[:2])
    yield _covers("exact", detector.error_bounds(*new[:2], groups=new.groups), errors)
    yield _covers("cross-validated", detector.error_bounds(), errors)
    type1 = np.mean(detector.p_value(truth.rows[truth.labels == 0]) <= alpha)
    yield _keeps("p-values", alpha, None, float(type1))
    for name, delta in (("strict level", DELTA), ("level", None)):
        levelled = SinkhornDetector(alpha=alpha, delta=delta).fit(*train)
        errors = _errors(levelled, *truth[:2])
        yield _keeps(name, alpha, delta, errors[0])
    yield _covers("cross-validated, at a level", levelled.error_bounds(), errors)
    yield from _under_drift(train, new, truth, alpha, random)
    yield from _at_a_new_site(detector, replace(population, shift=SITE_SHIFT), size, alpha, random)


def measurements(settings: dict[str, Any]) -> Iterator[Row]:
    kind = settings["dataset"]
    for (columns, size), repeat in product(settings["shapes"], range(settings["repeats"])):
        random = generator(settings["seed"], "audit", kind, columns, size, repeat)
        facts = {"kind": kind, "columns": columns, "per_class": size, "trial": repeat}
        yield from (facts | row for row in trial(Population(kind, columns), size, random))
