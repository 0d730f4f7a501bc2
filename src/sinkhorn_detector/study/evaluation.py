"""Refitting the chosen point on each whole sample, and only then reading the test rows."""

import time
from typing import Any

from . import drift
from .cases import Case, Training, error_rates, read_cases, read_test
from .methods import load_method
from .methods.base import Model
from .store import read_json, write_json


def refit(
    settings: dict[str, Any], case: Case, training: Training, point: dict[str, float]
) -> Model:
    name = settings["method"]
    options = {**settings["options"], **point, "method": name}
    # One stream for every method, so that all the solvers see the same draws.
    return load_method(name).fit(training, options, case.random(settings, "refit"))


def evaluate(
    settings: dict[str, Any], train_path: str, test_path: str, selection: str | None, output: str
) -> None:
    tuning = read_json(selection) if selection else {"chosen": {}, "grid": []}
    cases = [(case.train_size, case.flipped) for case in read_cases(train_path)]
    drifted_size = max(cases)[0] if settings["drift"]["enabled"] else None
    load_method(settings["method"])
    errors: list[dict[str, Any]] = []
    drifts: list[dict[str, Any]] = []
    for case in read_cases(train_path):
        choice = tuning["chosen"].get(
            case.name, {"point": {}, "tune_seconds": 0.0, "tuning_cut": 0}
        )
        training = case.whole()
        if not errors and len(training.rows) < 1000:
            refit(settings, case, training, choice["point"])  # Untimed: it pays for lazy imports.
        start = time.perf_counter()
        model = refit(settings, case, training, choice["point"])
        seconds = time.perf_counter() - start
        raw, labels = read_test(test_path, case)
        rows = training.prepare(raw)
        rates = error_rates(model.decision(rows), labels)
        if case.flipped:
            drifts.append(
                {"trial": case.trial, "drift": "flip", "level": settings["drift"]["flip"], **rates}
            )
            continue
        errors.append(
            {
                "train_size": case.train_size,
                "trial": case.trial,
                **rates,
                "fit_seconds": seconds,
                "tune_seconds": choice["tune_seconds"],
                "status": model.status,
                "tuning_cut": choice["tuning_cut"],
                "value": model.value,
                "lower_bound": model.lower_bound,
                "rows_used": model.rows_used or case.train_size,
                "test_size": len(labels),
                "dimension": rows.shape[1],
                "setting": " ".join(
                    f"{k}={v}" for k, v in {**choice["point"], **model.chosen}.items()
                ),
            }
        )
        if case.train_size == drifted_size:
            drifts.append({"trial": case.trial, "drift": "none", "level": 0.0, **rates})
            random = case.random(settings, "drift")
            found = drift.measure(model.decision, training, rows, labels, settings["drift"], random)
            drifts += [{"trial": case.trial, **row} for row in found]
    names = {"dataset": settings["dataset"], "method": settings["method"]}
    tables = {"errors": errors, "drift": drifts, "tuning": tuning["grid"]}
    write_json(output, {name: [{**names, **row} for row in rows] for name, rows in tables.items()})
