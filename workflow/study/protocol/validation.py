"""One grid point: fit on half of each training sample, and score on the other half."""

import time
from typing import Any

import numpy as np

from sinkhorn_detector.fitting.balancing import balance
from sinkhorn_detector.fitting.sample import by_class
from sinkhorn_detector.solvers import SOLVERS

from ..methods import load_method
from ..store import write_json
from ..trials import error_rates, read_trials


def validate(settings: dict[str, Any], train_path: str, features: str | None, output: str) -> None:
    name = settings["method"]
    method, options = (
        load_method(name),
        {**settings["options"], **settings["point"], "method": name},
    )
    scores = {}
    for trial in read_trials(train_path):
        if not trial.can_validate:
            continue
        start = time.perf_counter()
        if name in SOLVERS:
            with np.load(str(features)) as arrays:
                h1, h2, held, labels = (
                    arrays[f"{trial.name}/{f}"] for f in ("h1", "h2", "held", "labels")
                )
            solution = method.solve_clouds([h1, h2], options)
            decisions, status = -(held @ solution.theta), solution.status
        else:
            training, held, labels = trial.halves()
            model = method.fit(training, options, trial.random(settings, name, "tuning"))
            decisions, status = model.decision(held), model.status
            # The refit's threshold will be balanced, so a point is not judged by its offset.
            decisions = decisions - balance(*by_class(decisions, labels)).threshold
        seconds = time.perf_counter() - start
        scores[trial.name] = {
            **error_rates(decisions, labels),
            "status": status,
            "seconds": seconds,
        }
    write_json(output, {"point": settings["point"], "scores": scores})
