"""Testing saved detectors under further conditions, such as drift."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array

from ..features.cache import sharing_work
from ..methods.base import FitFailure, finite
from ..rates import RATES
from ..sampling.trials import Row, Trial
from ..seeds import seed_global_generators
from ..tuning.saved_models import ForTesting, read_model
from ..tuning.tasks import Task, rounds
from ..user_code import load, typed

OURS = ("drift", "ball")


def test_further(
    tasks: Sequence[Task], conditions: dict[str, Any], models: Sequence[str]
) -> list[dict[str, list[Row]]]:
    """Return each task's rows, under the name of its condition.

    All methods meet the same rows, so those that have the same features compute them once.
    """
    found: dict[Task, list[Row]] = {task: [] for task in tasks}
    for name, condition in conditions.items():
        for work in rounds([task for task in tasks if task.row["condition"] == name]):
            with sharing_work():
                for task, trial in work:
                    path = models[task.row["models"]]
                    saved = read_model(path, task.name_of(trial, task.method), ForTesting)
                    facts = {"key": trial.key, "trial": trial.facts["trial"]}
                    rows = _measured(name, condition, task, trial, saved.decision)
                    found[task] += [facts | row for row in rows]
    return [{task.row["condition"]: rows} for task, rows in found.items()]


def _measured(
    name: str, condition: dict[str, Any], task: Task, trial: Trial, decision: Callable
) -> list[Row]:
    training = trial.whole(task.form.own_units, task.form.on_pixels)
    clean = task.sample.test_rows(trial)[0]
    # A user's measure may change these in place.
    training.labels = training.labels.copy()
    arguments = training, training.prepare(clean.rows), clean.labels.copy()
    measure, options = load(condition["function"]), typed(condition["options"])
    seed_global_generators(int(trial.random(name, "global").integers(2**31)))

    def rows_for(scores: Callable[[Array], Array]) -> list[Row]:
        return list(measure(scores, *arguments, options, trial.random(name)))

    try:
        return rows_for(partial(_finite_scores, decision))
    except FitFailure as failure:
        # Our own conditions keep their rows, without error rates.
        rows = rows_for(lambda new: np.zeros(len(new))) if name in OURS else [{}]
        blank = dict.fromkeys(RATES, math.nan)
        return [{x: blank.get(x, row[x]) for x in row} | {"status": failure.status} for row in rows]


def _finite_scores(decision: Callable[[Array], Array], rows: Array) -> Array:
    return finite(decision(rows))
