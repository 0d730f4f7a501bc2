"""A family of methods on every trial of a table. All meet the same rows, noise and shift."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from sklearn import config_context

from sinkhorn_detector.fitting.filling import fill_values, filled

from ..harness import Condition, Row, measure
from ..methods import METHODS, load_method
from ..protocol.drift import class_shift
from ..trials import Training, training_sample
from .sampling import SiteTrial, read_site_trials


def conditions(trial: SiteTrial, settings: dict[str, Any]) -> Iterator[Condition]:
    """Without the rows that equal a training row, which would reward memory. Blanks stay blank."""
    seen, random = filled(trial.rows, fill_values(trial.rows)), trial.random(settings, "drift")
    for site, test in trial.tests.items():
        rows, labels = test.part(trial.novel[site])
        changed = {"own" if site == trial.site else "other": rows}
        if site == trial.site:
            noise = settings["noise"] * seen.std(axis=0) * random.standard_normal(rows.shape)
            shift = settings["class_shift"] * class_shift(seen, trial.labels, random)
            changed |= {"noise": rows + noise, "shift": rows + shift}
        for name, own in changed.items():
            yield Condition({"condition": name, "test_site": site}, own, labels)


def _training(trial: SiteTrial, own_units: bool) -> Training:
    """Our detector gets a table as a user would pass it, and finds copies itself."""
    if own_units:
        return training_sample(trial.rows, trial.labels, None, {"scaling": "raw"})
    return training_sample(trial.rows, trial.labels, trial.groups, {"scaling": "columns"})


def _trial_rows(settings: dict[str, Any], trial: SiteTrial) -> Iterator[Row]:
    training = _training(trial, METHODS[settings["methods"][0]].own_units)
    tests = [x._replace(rows=training.prepare(x.rows)) for x in conditions(trial, settings)]
    for name in settings["methods"]:
        options = {"method": name, "noise": settings["noise"]}
        fit = partial(load_method(name).fit, training, options, trial.random(settings, "fit"))
        facts = {"dataset": settings["dataset"], "method": name, "train_size": len(trial.labels)}
        # Methods that know the noise are for that condition alone.
        own = [x for x in tests if x.facts["condition"] == "noise" or not METHODS[name].knows_noise]
        yield from measure(facts | trial.facts, fit, own)[1]


def measurements(settings: dict[str, Any], sample_path: str) -> Iterator[Row]:
    with config_context(assume_finite=True, skip_parameter_validation=True):
        for number, trial in enumerate(read_site_trials(sample_path)):
            if not number:
                next(_trial_rows(settings, trial))  # Untimed: it pays for lazy imports.
            yield from _trial_rows(settings, trial)
