"""Drawing trials, and tuning one of a config's methods on them, all in this process."""

from dataclasses import replace

from study.config.entries import entry_on
from study.sampling import paper
from study.sampling.blocks import write_trials
from study.sampling.trials import Sample
from study.tuning.estimators import Estimator
from study.tuning.refit import Rules, tuned_here
from study.tuning.search import Folds, Form, Search


def drawn(folder, source, spec, size, files=(), seed=7, dataset="m", **settings):
    """Return the first trial of a size under the paper's protocol, and its test rows."""
    settings |= {"source": f"study.data.{source}", "spec": spec, "trials": [[size, 1]]}
    draws = paper.draws(settings | {"seed": seed, "dataset": dataset}, list(files))
    write_trials(draws, folder / "train", folder / "test")
    sample = Sample(folder / "train", folder / "test")
    (trial,) = sample.at(size, 0)
    return trial, sample.test_rows(trial)[0]


def tuned(config, dataset, name, trial):
    entry = entry_on(config, dataset, name)
    settings = entry.settings
    estimator = Estimator.load(**settings["estimator"])
    if entry.method.starts_from:
        base = tuned(config, dataset, entry.method.starts_from, trial)[1].model
        estimator = replace(estimator, options=estimator.options | {"base": base})
    search = Search.of(trial, Form(**settings["form"]), Folds(**settings["folds"]))
    return search, tuned_here(search, estimator, entry.points, Rules(**settings["rules"]))
