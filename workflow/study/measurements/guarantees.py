"""Whether each guarantee holds on real tables, with their ties left in."""

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.fitting.filling import fill_values, filled

from ..rates import error_rates
from ..sampling.trials import Condition, Row, Trial
from . import level_peers
from .declining import declining_rows
from .novelty import novelty_rows
from .rows import Rows, by_site, names_of, set_aside

# The strict level, and the peers', is kept except with this probability.
DELTA = 0.1
# Rows of each class that are set aside for exact bounds; and at a new site, rows in all.
HELD_ROWS = 25
CALIBRATION_ROWS = 20
# For bounds under drift, in standard deviations.
DRIFT = 0.3
LEAST_LEFT = 10


def _errors(detector: SinkhornDetector, test: Rows) -> Row:
    rates = error_rates(detector.decision_function(test.rows), test.labels)
    return {name: rates[name] for name in ("type1", "type2", "max_error")}


def _bounds(
    detector: SinkhornDetector, train: Rows, test: Rows, random: np.random.Generator
) -> Iterator[Row]:
    def row(name: str, bounds: Any, errors: Row) -> Row:
        facts = {"part": "bound", "method": name}
        # A certificate has no bound of its own on the larger error.
        larger = getattr(bounds, "max_error", max(bounds.type1, bounds.type2))
        return facts | {"bound1": bounds.type1, "bound2": bounds.type2, "bound": larger} | errors

    clean = _errors(detector, test)
    yield row("cross-validated", detector.error_bounds(), clean)
    yield row("certificate", detector.certify(draws=200), clean)
    if (parts := set_aside(test, (HELD_ROWS, HELD_ROWS), LEAST_LEFT)) is None:
        return
    aside, left = parts
    yield row("held-out", detector.error_bounds(aside.rows, aside.labels), _errors(detector, left))
    # The drift that is tried: the noise, and the longest shift in the ball between the class means.
    guarded = SinkhornDetector(drift=DRIFT, score_all=True).fit(train.rows, train.labels)
    fill = fill_values(train.rows)
    units = guarded.column_scale_
    rows = filled(train.rows, fill)
    way = (rows[train.labels == 1].mean(axis=0) - rows[train.labels == 0].mean(axis=0)) / units
    shift = random.choice([-1, 1]) * way * np.sqrt(2 * guarded.radius_[0] / (way @ way))
    moves = units * (shift + DRIFT * random.standard_normal(left.rows.shape))
    drifted = _errors(guarded, left._replace(rows=left.rows + moves))
    yield row("held-out under drift", guarded.error_bounds(aside.rows, aside.labels), drifted)


def _levels(
    train: Rows, test: Rows, alphas: list[float], random: np.random.Generator
) -> Iterator[Row]:
    for alpha in alphas:
        for name, delta in (("alpha", None), ("alpha and delta", DELTA)):
            # Too few null rows for this level.
            with suppress(ValueError):
                errors = _errors(
                    SinkhornDetector(alpha=alpha, delta=delta, score_all=True).fit(
                        train.rows, train.labels
                    ),
                    test,
                )
                yield {"part": "level", "method": name, "alpha": alpha, "delta": delta, **errors}
    fill = fill_values(train.rows)
    seen = train._replace(rows=filled(train.rows, fill))
    new = filled(test.rows, fill)
    for facts, calls in level_peers.decisions(seen, new, alphas, (DELTA, 0.5), random):
        yield {
            "part": "level",
            **facts,
            **({} if calls is None else error_rates(calls, test.labels)),
        }


def _new_site(balanced: SinkhornDetector, levelled: SinkhornDetector, test: Rows) -> Iterator[Row]:
    half = CALIBRATION_ROWS // 2
    for name, detector, counts in (
        ("balanced", balanced, (half, half)),
        ("alpha", levelled, (2 * half, 0)),
    ):
        if parts := set_aside(test, counts, LEAST_LEFT):
            facts = {"part": "site", "alpha": detector.alpha}
            (aside, left) = parts
            yield {**facts, "method": name, **_errors(detector, left)}
            errors = _errors(copy(detector).calibrate(aside.rows, aside.labels), left)
            yield {**facts, "method": f"{name}, calibrated", **errors}


def _trial_rows(trial: Trial, sites: dict[str, Rows], alphas: list[float]) -> Iterator[Row]:
    train = Rows(trial.rows, trial.labels)
    random = trial.random("guarantees")
    detector = SinkhornDetector(score_all=True).fit(train.rows, train.labels)
    home = trial.facts["site"]
    yield from _bounds(detector, train, sites[home], random)
    yield from _levels(train, sites[home], alphas, random)
    yield from declining_rows(train, sites[home])
    yield from novelty_rows(detector, train, sites[home], trial.random("novelty"))
    if others := [test for site, test in sites.items() if site != home]:
        levelled = SinkhornDetector(alpha=0.1, score_all=True).fit(train.rows, train.labels)
        for test in others:
            yield from _new_site(detector, levelled, test)


def measure(trial: Trial, tests: list[Condition], settings: dict[str, Any]) -> Iterator[Row]:
    for row in _trial_rows(trial, by_site(tests), settings["alphas"]):
        yield names_of(trial) | row
