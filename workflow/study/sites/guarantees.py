"""Whether each guarantee holds on real tables, beside MAPIE's and nproc's control of a level."""

import contextlib
import io
import warnings
from collections.abc import Iterator
from copy import copy
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.io.tables.filling import fill_values, filled

from ..store import write_csv
from ..trials import error_rates
from . import level_peers
from .evaluation import conditions
from .sampling import SiteTrial, read_site_trials

Row = dict[str, Any]
# The strict level, and the peers', is kept except with this probability.
DELTA = 0.1
# Rows of each class that are set aside for exact bounds; and at a new site, rows in all.
HELD_ROWS, CALIBRATION_ROWS = 25, 20
# For bounds under drift, in standard deviations.
DRIFT = 0.3
LEAST_LEFT = 10


def _errors(detector: SinkhornDetector, rows: Array, labels: Array) -> Row:
    rates = error_rates(detector.decision_function(rows), labels)
    return {name: rates[name] for name in ("type1", "type2", "max_error")}


def _split(labels: Array, counts: tuple[int, int], random: np.random.Generator) -> Array | None:
    """Which rows to set aside, if enough of each class are then left."""
    if (np.bincount(labels) < np.add(counts, LEAST_LEFT)).any():
        return None
    own = [random.permutation(np.flatnonzero(labels == k))[: counts[k]] for k in (0, 1)]
    return np.isin(np.arange(len(labels)), np.concatenate(own))


def _bounds(
    detector: SinkhornDetector,
    train: tuple,
    rows: Array,
    labels: Array,
    random: np.random.Generator,
) -> Iterator[Row]:
    def row(name: str, bounds: Any, errors: Row) -> Row:
        return {
            "part": "bound",
            "method": name,
            "bound1": bounds.type1,
            "bound2": bounds.type2,
            **errors,
        }

    clean = _errors(detector, rows, labels)
    yield row("cross-validated", detector.error_bounds(), clean)
    yield row("certificate", detector.certify(draws=200), clean)
    if (held := _split(labels, (HELD_ROWS, HELD_ROWS), random)) is None:
        return
    aside, left = (rows[held], labels[held]), (rows[~held], labels[~held])
    yield row("held-out", detector.error_bounds(*aside), _errors(detector, *left))
    # The drift that is tried: the noise, and the longest shift in the ball between the class means.
    guarded = SinkhornDetector(drift=DRIFT).fit(*train)
    units = guarded.column_scale_
    way = (train[0][train[1] == 1].mean(axis=0) - train[0][train[1] == 0].mean(axis=0)) / units
    shift = random.choice([-1, 1]) * way * np.sqrt(2 * guarded.radius_[0] / (way @ way))
    drifted = left[0] + units * (shift + DRIFT * random.standard_normal(left[0].shape))
    yield row(
        "held-out under drift", guarded.error_bounds(*aside), _errors(guarded, drifted, left[1])
    )


def _levels(
    train: tuple, rows: Array, labels: Array, alphas: list[float], random: np.random.Generator
) -> Iterator[Row]:
    for alpha in alphas:
        for name, delta in (("alpha", None), ("alpha and delta", DELTA)):
            # Too few null rows for this level.
            with contextlib.suppress(ValueError):
                detector = SinkhornDetector(alpha=alpha, delta=delta).fit(*train)
                errors = _errors(detector, rows, labels)
                yield {"part": "level", "method": name, "alpha": alpha, "delta": delta, **errors}
    with contextlib.redirect_stdout(io.StringIO()):
        for facts, decisions in level_peers.decisions(
            train[0], train[1], rows, alphas, (DELTA, 0.5), random
        ):
            yield {"part": "level", **facts, **error_rates(decisions, labels)}


def _new_site(
    balanced: SinkhornDetector,
    levelled: SinkhornDetector,
    rows: Array,
    labels: Array,
    random: np.random.Generator,
) -> Iterator[Row]:
    half = CALIBRATION_ROWS // 2
    for name, detector, counts in (
        ("balanced", balanced, (half, half)),
        ("alpha", levelled, (2 * half, 0)),
    ):
        if (held := _split(labels, counts, random)) is not None:
            facts = {"part": "site", "alpha": detector.alpha}
            yield {**facts, "method": name, **_errors(detector, rows[~held], labels[~held])}
            calibrated = copy(detector).calibrate(rows[held], labels[held])
            errors = _errors(calibrated, rows[~held], labels[~held])
            yield {**facts, "method": f"{name}, calibrated", **errors}


def _measure(trial: SiteTrial, settings: dict[str, Any]) -> Iterator[Row]:
    train = filled(trial.rows, fill_values(trial.rows)), trial.labels, trial.groups
    random, detector = trial.random(settings, "guarantees"), SinkhornDetector().fit(*train)
    levelled = None
    for condition, _, rows, labels in conditions(trial, {**settings, "noise": 0, "class_shift": 0}):
        if condition == "own":
            yield from _bounds(detector, train, rows, labels, random)
            yield from _levels(train, rows, labels, settings["alphas"], random)
        elif condition == "other":
            levelled = levelled or SinkhornDetector(alpha=0.1).fit(*train)
            yield from _new_site(detector, levelled, rows, labels, random)


def measure_guarantees(settings: dict[str, Any], sample_path: str, output: str) -> None:
    results = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for trial in read_site_trials(sample_path):
            if trial.per_class == settings["per_class"]:
                names = {"dataset": settings["dataset"], "site": trial.site, "trial": trial.number}
                results += [names | row for row in _measure(trial, settings)]
    write_csv(output, results or {"dataset": []})
