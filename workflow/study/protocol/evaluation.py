"""Refitting the chosen point on each whole sample, and only then reading the test rows."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from ..harness import Condition, Row, measure
from ..methods import METHODS, load_method
from ..methods.base import Model
from ..store import read_json, write_json
from ..trials import Training, Trial, read_test, read_trials
from . import drift
from .remembering import remembering

# A fit on fewer numbers than this is short enough for lazy imports to spoil its time.
WARM_UP_ENTRIES = 10_000
RATES = ("type1", "type2", "max_error", "overall_error")


def refit(
    settings: dict[str, Any], name: str, trial: Trial, training: Training, point: dict[str, float]
) -> Model:
    options = {**settings["options"][name], **point, "method": name}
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


def _trial_rows(
    settings: dict[str, Any], trial: Trial, choice: Row, test_path: str, drifts: bool
) -> Iterator[tuple[str, Row]]:
    """Each row with the name of its table."""
    training, remembered = trial.whole(), remembering(len(settings["options"]) > 1)

    def fit(name: str) -> Model:
        model = refit(settings, name, trial, training, choice["point"])
        return replace(model, decision=remembered(model.decision))

    for name in settings["options"]:
        names = {"dataset": settings["dataset"], "method": name}
        facts = names | {"train_size": trial.train_size, "trial": trial.number}
        model, (row,) = measure(facts, partial(fit, name), _clean(test_path, trial, training))
        names, rates = names | {"trial": trial.number}, {x: row[x] for x in RATES}
        if trial.flipped:
            yield "drift", names | {"drift": "flip", "level": settings["drift"]["flip"]} | rates
            continue
        row |= {x: choice[x] for x in ("tune_seconds", "tuning_cut")}
        row |= {"value": model.value, "lower_bound": model.lower_bound}
        setting = " ".join(f"{k}={v}" for k, v in (choice["point"] | model.chosen).items())
        yield "errors", row | {"rows_used": model.rows_used or trial.train_size, "setting": setting}
        if drifts:
            yield "drift", names | {"drift": "none", "level": 0.0} | rates
            _, rows, labels = next(_clean(test_path, trial, training))
            random = trial.random(settings, "drift")
            found = drift.measure(model.decision, training, rows, labels, settings["drift"], random)
            yield from (("drift", names | own) for own in found)


def evaluate(
    settings: dict[str, Any], train_path: str, test_path: str, selection: str | None, output: str
) -> None:
    """``settings["options"]`` has those of each method; one with a selection is alone."""
    tuning = read_json(selection) if selection else {"chosen": {}, "grid": []}
    largest, first = max(x.train_size for x in read_trials(train_path)), min(settings["options"])
    for name in settings["options"]:
        load_method(name)
    tables: dict[str, list[Row]] = {"errors": [], "drift": []}
    for trial in read_trials(train_path):
        untuned = {"point": {}, "tune_seconds": 0.0, "tuning_cut": 0}
        choice = tuning["chosen"].get(trial.name, untuned)
        if not tables["errors"] and (training := trial.whole()).rows.size < WARM_UP_ENTRIES:
            # Untimed: it pays for lazy imports.
            refit(settings, first, trial, training, choice["point"])
        drifts = settings["drift"]["enabled"] and trial.train_size == largest
        for table, row in _trial_rows(settings, trial, choice, test_path, drifts):
            tables[table].append(row)
    names = {"dataset": settings["dataset"], "method": first}
    write_json(output, tables | {"tuning": [names | row for row in tuning["grid"]]})
