"""Fitting one grid point on half of each training sample, and scoring it on the other half."""

import time
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.balancing import balance
from sinkhorn_detector.samples.sample import by_class

from ..fitting import Entry
from ..job import Job
from ..rates import error_rates
from ..store import write_json
from ..trials import Trial, read_trials

Point = dict[str, Any]


def run(job: Job) -> None:
    method = Entry(**job.settings["method"])
    point = job.settings["point"]
    # The import comes before the first trial, so that it is not timed.
    _ = method.implementation
    results = {}
    for trial in read_trials(job.inputs["train"]):
        if not trial.can_validate:
            continue
        start = time.perf_counter()
        if method.is_solver:
            scores, labels, status = _solve(method, point, trial, job.inputs["features"])
        else:
            scores, labels, status = _fit_on_rows(method, point, trial)
        seconds = time.perf_counter() - start
        results[trial.name] = {**error_rates(scores, labels), "status": status, "seconds": seconds}
    write_json(job.outputs["scores"], {"method": method.name, "point": point, "scores": results})


def _solve(method: Entry, point: Point, trial: Trial, features: str) -> tuple[Array, Array, str]:
    with np.load(features) as archive:
        h1, h2, held, labels = (
            archive[f"{trial.name}/{x}"] for x in ("h1", "h2", "held", "labels")
        )
    solution = method.implementation.solve_clouds([h1, h2], method.options_at(point))
    return -(held @ solution.theta), labels, solution.status


def _fit_on_rows(method: Entry, point: Point, trial: Trial) -> tuple[Array, Array, str]:
    training, held, labels = trial.halves(*method.form)
    model = method.fit(training, point, trial.random(method.name, "tuning"))
    scores = model.decision(held)
    # The refit's threshold will be balanced, so a point is not judged by its offset.
    return scores - balance(*by_class(scores, labels)).threshold, labels, model.status
