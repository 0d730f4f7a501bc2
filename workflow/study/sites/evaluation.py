"""One method on every trial of a table. All methods meet the same rows, noise and shift."""

import time
from collections.abc import Iterator
from typing import Any

from sklearn.metrics import roc_auc_score

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.io.tables.filling import fill_values, filled

from ..methods import METHODS, load_method
from ..protocol.drift import class_shift
from ..store import write_csv
from ..trials import error_rates, training_sample
from .sampling import SiteTrial, read_site_trials


def conditions(
    trial: SiteTrial, settings: dict[str, Any]
) -> Iterator[tuple[str, str, Array, Array]]:
    """The condition, the site, and the filled rows and labels of each test."""
    fill = fill_values(trial.rows)
    seen, random = filled(trial.rows, fill), trial.random(settings, "drift")
    for site, (raw, labels) in trial.tests.items():
        rows = filled(raw, fill)
        yield "own" if site == trial.site else "other", site, rows, labels
        if site == trial.site:
            noise = settings["noise"] * seen.std(axis=0) * random.standard_normal(rows.shape)
            yield "noise", site, rows + noise, labels
            shift = settings["class_shift"] * class_shift(seen, trial.labels, random)
            yield "shift", site, rows + shift, labels


def evaluate_table(settings: dict[str, Any], sample_path: str, output: str) -> None:
    name = settings["method"]
    method, options = load_method(name), {"method": name, "noise": settings["noise"]}
    scaling = {"scaling": "none" if METHODS[name].own_units else "columns"}
    results: list[dict[str, Any]] = []
    for trial in read_site_trials(sample_path):
        training = training_sample(trial.rows, trial.labels, trial.groups, scaling)
        if not results:
            method.fit(training, options, trial.random(settings))  # Untimed: lazy imports.
        start = time.perf_counter()
        model = method.fit(training, options, trial.random(settings, "fit"))
        seconds = time.perf_counter() - start
        for condition, site, rows, labels in conditions(trial, settings):
            # Methods that know the noise are for that condition alone.
            if condition == "noise" or not METHODS[name].knows_noise:
                scores = model.decision(training.prepare(rows))
                results.append(
                    {
                        "dataset": settings["dataset"],
                        "method": name,
                        "train_size": len(trial.labels),
                        "per_class": trial.per_class,
                        "trial": trial.number,
                        "site": trial.site,
                        "condition": condition,
                        "test_site": site,
                        **error_rates(scores, labels),
                        "auc": roc_auc_score(labels, scores),
                        "fit_seconds": seconds,
                        "status": model.status,
                        "test_size": len(labels),
                        "dimension": rows.shape[1],
                    }
                )
    write_csv(output, results)
