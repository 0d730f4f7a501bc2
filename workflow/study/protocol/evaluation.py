"""Refitting the chosen point on each whole sample, and only then reading the test rows."""

import time
from typing import Any

from ..methods import load_method
from ..methods.base import Model
from ..store import read_json, write_json
from ..trials import Training, Trial, error_rates, read_test, read_trials
from . import drift


def refit(
    settings: dict[str, Any], trial: Trial, training: Training, point: dict[str, float]
) -> Model:
    name = settings["method"]
    options = {**settings["options"], **point, "method": name}
    # One stream for every method, so that all the solvers see the same draws.
    return load_method(name).fit(training, options, trial.random(settings, "refit"))


def evaluate(
    settings: dict[str, Any], train_path: str, test_path: str, selection: str | None, output: str
) -> None:
    tuning = read_json(selection) if selection else {"chosen": {}, "grid": []}
    trials = [(trial.train_size, trial.flipped) for trial in read_trials(train_path)]
    drifted_size = max(trials)[0] if settings["drift"]["enabled"] else None
    load_method(settings["method"])
    errors: list[dict[str, Any]] = []
    drifts: list[dict[str, Any]] = []
    for trial in read_trials(train_path):
        choice = tuning["chosen"].get(
            trial.name, {"point": {}, "tune_seconds": 0.0, "tuning_cut": 0}
        )
        training = trial.whole()
        if not errors and len(training.rows) < 1000:
            refit(settings, trial, training, choice["point"])  # Untimed: it pays for lazy imports.
        start = time.perf_counter()
        model = refit(settings, trial, training, choice["point"])
        seconds = time.perf_counter() - start
        raw, labels = read_test(test_path, trial)
        rows = training.prepare(raw)
        rates = error_rates(model.decision(rows), labels)
        if trial.flipped:
            drifts.append(
                {
                    "trial": trial.number,
                    "drift": "flip",
                    "level": settings["drift"]["flip"],
                    **rates,
                }
            )
            continue
        errors.append(
            {
                "train_size": trial.train_size,
                "trial": trial.number,
                **rates,
                "fit_seconds": seconds,
                "tune_seconds": choice["tune_seconds"],
                "status": model.status,
                "tuning_cut": choice["tuning_cut"],
                "value": model.value,
                "lower_bound": model.lower_bound,
                "rows_used": model.rows_used or trial.train_size,
                "test_size": len(labels),
                "dimension": rows.shape[1],
                "setting": " ".join(
                    f"{k}={v}" for k, v in {**choice["point"], **model.chosen}.items()
                ),
            }
        )
        if trial.train_size == drifted_size:
            drifts.append({"trial": trial.number, "drift": "none", "level": 0.0, **rates})
            random = trial.random(settings, "drift")
            found = drift.measure(model.decision, training, rows, labels, settings["drift"], random)
            drifts += [{"trial": trial.number, **row} for row in found]
    names = {"dataset": settings["dataset"], "method": settings["method"]}
    tables = {"errors": errors, "drift": drifts, "tuning": tuning["grid"]}
    write_json(output, {name: [{**names, **row} for row in rows] for name, rows in tables.items()})
