"""Tuning one of a config's methods on a trial, all in this process."""

from dataclasses import replace

from study.config.entries import entry_on
from study.tuning.estimators import Estimator
from study.tuning.refit import Rules, tuned_here
from study.tuning.search import Folds, Form, Search


def tuned(config, dataset, name, trial):
    entry = entry_on(config, dataset, name)
    settings = entry.settings
    estimator = Estimator.load(**settings["estimator"])
    if entry.method.starts_from:
        base = tuned(config, dataset, entry.method.starts_from, trial)[1].model
        estimator = replace(estimator, options=estimator.options | {"base": base})
    search = Search.of(trial, Form(**settings["form"]), Folds(**settings["folds"]))
    return search, tuned_here(search, estimator, entry.points, Rules(**settings["rules"]))
