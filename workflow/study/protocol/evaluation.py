"""Refitting the chosen point on each whole sample, and only then reading the test rows."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from ..harness import Condition, measure
from ..methods import METHODS, load_method
from ..methods.base import Model
from ..store import read_json, write_json
from ..trials import Training, Trial, read_test, read_trials
from . import drift

# A fit on fewer numbers than this is short enough for lazy imports to spoil its time.
WARM_UP_ENTRIES = 10_000
RATES = ("type1", "type2", "max_error", "overall_error")


def refit(
    settings: dict[str, Any], trial: Trial, training: Training, point: dict[str, float]
) -> Model:
    name = settings["method"]
    options = {**settings["options"], **point, "method": name}
    # One stream for every method, so that all the solvers see the same draws.
    random = trial.random(settings, "refit")
    fit = partial(load_method(name).fit, options=options, random=random)
    model = fit(training)
    if name in METHODS and METHODS[name].tuned:
        # Not at the top: it imports scikit-learn, which takes longer than most solvers' jobs.
        from ..methods.threshold import balanced

        model = balanced(model, fit, training, random)
    return model


def _clean(path: str, trial: Trial, training: Training) -> Iterator[Condition]:
    raw, labels = read_test(path, trial)
    yield Condition({}, training.prepare(raw), labels)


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
        if not errors and training.rows.size < WARM_UP_ENTRIES:
            # Untimed: it pays for lazy imports.
            refit(settings, trial, trial.whole(), choice["point"])
        model, (row,) = measure(
            {"train_size": trial.train_size, "trial": trial.number},
            partial(refit, settings, trial, training, choice["point"]),
            _clean(test_path, trial, training),
        )
        rates = {name: row[name] for name in RATES}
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
                **row,
                "tune_seconds": choice["tune_seconds"],
                "tuning_cut": choice["tuning_cut"],
                "value": model.value,
                "lower_bound": model.lower_bound,
                "rows_used": model.rows_used or trial.train_size,
                "setting": " ".join(
                    f"{k}={v}" for k, v in {**choice["point"], **model.chosen}.items()
                ),
            }
        )
        if trial.train_size == drifted_size:
            drifts.append({"trial": trial.number, "drift": "none", "level": 0.0, **rates})
            random = trial.random(settings, "drift")
            _, rows, labels = next(_clean(test_path, trial, training))
            found = drift.measure(model.decision, training, rows, labels, settings["drift"], random)
            drifts += [{"trial": trial.number, **row} for row in found]
    names = {"dataset": settings["dataset"], "method": settings["method"]}
    tables = {"errors": errors, "drift": drifts, "tuning": tuning["grid"]}
    write_json(output, {name: [{**names, **row} for row in rows] for name, rows in tables.items()})
