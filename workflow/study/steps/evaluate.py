"""Choosing each trial's grid point, refitting on the whole sample, and only then testing."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

import numpy as np

from sinkhorn_detector.features.caching import clock, using_cache
from sinkhorn_detector.guarantees.ranks import auc
from sinkhorn_detector.samples.sample import by_class

from ..cache import ActivationCache
from ..fitting import Entry
from ..job import Job, with_progress
from ..methods.base import Classifier
from ..methods.threshold import balanced
from ..rates import RATES, error_rates
from ..saved_models import model_writer
from ..selection import PAIRED, Choice, choose
from ..store import read_json, write_json
from ..training import Training
from ..trials import Condition, HeldOutRows, Row, Trial, read_trials

# A fit on fewer numbers than this is short enough for lazy imports to spoil its time.
WARM_UP_ENTRIES = 10_000


@dataclass
class Refit:
    method: Entry
    training: Training
    choice: Choice
    model: Classifier
    # One fit on the whole sample, and all the time that chose its settings and its threshold.
    fit_seconds: float
    tune_seconds: float


def run(job: Job) -> None:
    settings = job.settings
    methods = [Entry(**entry) for entry in settings["methods"]]
    fits = [read_json(path) for path in job.inputs["fits"]]
    sampling = import_module(settings["sampling"])
    held_out = HeldOutRows(job.inputs["test"])
    largest = max((trial.size for trial in read_trials(job.inputs["train"])), default=0)
    wanted = (x for x in read_trials(job.inputs["train"]) if x.key not in settings["skipped"])
    trials = with_progress(wanted, f"{settings['dataset']}, {methods[0].name}")
    tables: dict[str, list[Row]] = {"errors": [], "tuning": [], "drift": []}
    with _without_input_checks(methods), model_writer(job.outputs["models"]) as save:
        for number, trial in enumerate(trials):
            if number == 0 and trial.rows.size < WARM_UP_ENTRIES:
                # This untimed fit pays for the lazy imports.
                refit_all(methods[:1], trial, fits)
            with using_cache(ActivationCache()):
                refits = refit_all(methods, trial, fits)
                conditions = list(sampling.conditions(trial, held_out.of(trial), settings))
                for refit in refits:
                    for table, row in _table_rows(refit, trial, conditions):
                        tables[table].append({"key": trial.key, "method": refit.method.name, **row})
            if settings["keeps_models"] and trial.size == largest and not trial.flip:
                save(trial, {x.method.name: (x.model.for_saving(), x.method.form) for x in refits})
    write_json(job.outputs["results"], tables)


def _without_input_checks(methods: list[Entry]) -> AbstractContextManager:
    """Import the methods, and spare those that use scikit-learn its checks of every small call."""
    for method in methods:
        _ = method.implementation
    if "sklearn" not in sys.modules:
        return nullcontext()
    from sklearn import config_context

    return config_context(assume_finite=True, skip_parameter_validation=True)


def refit_all(methods: list[Entry], trial: Trial, fits: list[Row]) -> list[Refit]:
    # Methods that take their rows in the same form share one sample, and so can share fits.
    samples = {form: trial.whole(*form) for form in {x.form for x in methods}}
    refits = []
    for method in methods:
        grid_fits = [fit for fit in fits if fit["method"] == method.name]
        choice = choose(trial, dict(method.axes), grid_fits)
        refits.append(_refit(method, samples[method.form], trial, choice))
    return refits


def _refit(method: Entry, training: Training, trial: Trial, choice: Choice) -> Refit:
    random = trial.refit_random()
    fit = partial(method.fit, point=choice.point, random=random)
    start = clock()
    model = fit(training)
    seconds = clock() - start + model.shared_seconds
    fit_seconds = seconds if model.fit_seconds is None else model.fit_seconds
    if choice.point and not method.is_solver:
        model = balanced(model, fit, training, random)
        seconds = clock() - start + model.shared_seconds
    model = replace(model, chosen=choice.point | model.chosen)
    return Refit(
        method, training, choice, model, fit_seconds, choice.seconds + seconds - fit_seconds
    )


def _table_rows(
    refit: Refit, trial: Trial, conditions: list[Condition]
) -> Iterator[tuple[str, Row]]:
    """Yield each row of one fit's results, after the name of its table."""
    if refit.method.knows_noise:
        conditions = [x for x in conditions if x.facts.get("condition") == "noise"] or conditions
    outcomes = list(outcomes_on(conditions, refit))
    if trial.flip:
        drift = {"trial": trial.facts["trial"], "drift": "flip", "level": trial.flip}
        yield "drift", drift | {name: outcomes[0][name] for name in RATES}
        return
    model = refit.model
    choice = refit.choice
    details = {
        "tune_seconds": refit.tune_seconds,
        "tuning_cut": choice.cut_fits + model.cut_fits,
        "value": model.value,
        "lower_bound": model.lower_bound,
        "rows_used": model.rows_used or len(trial.labels),
        "setting": _setting(refit),
    }
    for outcome in outcomes:
        yield "errors", trial.facts | outcome | details
    for row in (*choice.tuning_rows, *model.tuning_rows):
        yield "tuning", trial.facts | row


def outcomes_on(conditions: Iterable[Condition], refit: Refit) -> Iterator[Row]:
    tests = [test._replace(rows=refit.training.prepare(test.rows)) for test in conditions]
    # One call scores them all, since most of a forest's time does not depend on the rows.
    all_scores = refit.model.decision(np.concatenate([test.rows for test in tests]))
    ends = np.cumsum([len(test.labels) for test in tests])
    for test, scores in zip(tests, np.split(all_scores, ends[:-1]), strict=True):
        yield {
            **test.facts,
            **error_rates(scores, test.labels),
            "auc": auc(*by_class(scores, test.labels)),
            "fit_seconds": refit.fit_seconds,
            "status": refit.model.status,
            "test_size": len(scores),
            "dimension": test.rows.shape[1],
        }


def _setting(refit: Refit) -> str:
    """Describe what was chosen. A solver's settings that had only one value are left out."""
    axes = dict(refit.method.axes)
    parts = []
    for name, value in refit.model.chosen.items():
        if refit.method.is_solver and name not in PAIRED and len(axes[name]) == 1:
            continue
        text = "/".join(map(str, value)) if isinstance(value, list) else value
        parts.append(f"{name}={text}")
    return " ".join(parts)
