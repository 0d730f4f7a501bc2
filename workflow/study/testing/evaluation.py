"""Refitting a method on each trial of a block, and only then testing it."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sinkhorn_detector.guarantees.ranks import auc
from sinkhorn_detector.samples.sample import by_class

from ..features.cache import sharing_work
from ..methods.base import FitFailure, Options, finite
from ..rates import RATES, error_rates
from ..sampling.trials import Condition, Row, Trial
from ..tuning.estimators import Estimator
from ..tuning.papers_grid import StoredScores
from ..tuning.refit import Refit, refit
from ..tuning.saved_models import ForAmending, ForTesting, model_writer, read_model
from ..tuning.scoring import SOLVED, score_points
from ..tuning.search import Search
from ..tuning.tasks import Task

Tables = dict[str, list[Row]]
# These may be given for each hypothesis. The tuning table has H2's value in a second column.
PAIRED = ("epsilon", "radius")


@dataclass
class Evaluation:
    """What the tasks of one job have in common."""

    # The rows that the protocol tests on, from a trial and its stored test rows.
    conditions: Callable[[Trial, list[Condition]], Iterable[Condition]]
    # On the paper's grid, other jobs have scored the points.
    scores: StoredScores | None
    # The file with the models of the method that this one starts from, if there is one.
    base: str | None
    # Whether other methods start from this one, so that all its models are kept whole.
    is_a_base: bool

    def run(self, rounds: Iterable[list[tuple[Task, Trial]]], models: str) -> dict[Task, Tables]:
        """Return each task's rows of each table, and save the detectors."""
        tables: dict[Task, Tables] = defaultdict(lambda: defaultdict(list))
        warm: set[str] = set()
        with model_writer(models) as save:
            for work in rounds:
                for task, trial in work:
                    if task.method not in warm and task.needs_a_warm_up(trial):
                        self._refit(task, trial, is_warm_up=True)
                    warm.add(task.method)
                with sharing_work():
                    for task, trial in work:
                        search, result = self._refit(task, trial)
                        tests = list(self.conditions(trial, task.sample.test_rows(trial)))
                        outcomes = _outcomes(_meant_for(task.estimator, tests), search, result)
                        for table, row in _table_rows(trial, task.points, result, outcomes):
                            tables[task][table].append({"key": trial.key} | row)
                        if forms := self._forms_to_save(task, trial, search, result):
                            save(task.name_of(trial, task.method), forms)
        return tables

    def _refit(self, task: Task, trial: Trial, is_warm_up: bool = False) -> tuple[Search, Refit]:
        search, estimator = task.search(trial), task.estimator
        base_seconds = 0.0
        if self.base:
            saved = read_model(self.base, task.name_of(trial, task.row["base"]), ForAmending)
            model, search.random, base_seconds = saved
            estimator = replace(estimator, options=estimator.options | {"base": model})
        if is_warm_up or search.split is None:
            scored = []
        elif self.scores:
            scored = self.scores.of(task, trial)
        else:
            scored = score_points(search, estimator, task.points)
        result = refit(search, estimator, task.points, scored, task.rules)
        result.tune_seconds += base_seconds
        return search, result

    def _forms_to_save(self, task: Task, trial: Trial, search: Search, result: Refit) -> list:
        model = result.model
        forms: list = []
        if trial.size == max(task.counts) and trial.key[1] < task.row["saved_trials"]:
            parts = model.decision, model.status, model.chosen, result.feature_map, model.theta
            forms.append(ForTesting(*parts))
        if self.is_a_base:
            seconds = result.tune_seconds + (model.fit_seconds or 0.0)
            forms.append(ForAmending(model, search.random, seconds))
        return forms


def _meant_for(estimator: Estimator, tests: list[Condition]) -> list[Condition]:
    """A method that is told the noise is tested only under it, where the protocol adds any."""
    noisy = [test for test in tests if test.facts.get("condition") == "noise"]
    return noisy if noisy and estimator.options.get("knows_noise") else tests


def _outcomes(conditions: list[Condition], search: Search, result: Refit) -> list[Row]:
    tests = [test._replace(rows=search.training.prepare(test.rows)) for test in conditions]
    status = result.model.status
    try:
        # One call scores them all, since most of a forest's time does not depend on the rows.
        all_scores = finite(result.model.decision(np.concatenate([test.rows for test in tests])))
        ends = np.cumsum([len(test.labels) for test in tests])
        measured = [
            error_rates(scores, test.labels) | {"auc": auc(*by_class(scores, test.labels))}
            for test, scores in zip(tests, np.split(all_scores, ends[:-1]), strict=True)
        ]
    except FitFailure as failure:
        status = failure.status
        measured = [dict.fromkeys([*RATES, "auc"], math.nan)] * len(tests)
    return [
        {
            **test.facts,
            **rates,
            "fit_seconds": result.model.fit_seconds,
            "status": status,
            "test_size": len(test.labels),
            "dimension": test.rows.shape[1],
        }
        for test, rates in zip(tests, measured, strict=True)
    ]


def _table_rows(
    trial: Trial, points: list[Options], result: Refit, outcomes: list[Row]
) -> Iterator[tuple[str, Row]]:
    """Yield each row of one trial's results, after the name of its table."""
    if trial.flip:
        drift = {"trial": trial.facts["trial"], "level": trial.flip}
        shown = (*RATES, "status") if math.isnan(outcomes[0]["max_error"]) else RATES
        yield "drift", drift | {name: outcomes[0][name] for name in shown}
        return
    model = result.model
    details = {
        "tune_seconds": result.tune_seconds,
        "tuning_cut": sum(scored.cut_fits for scored in result.scored),
        "value": model.value,
        "lower_bound": model.lower_bound,
        "rows_used": model.rows_used or len(trial.labels),
        "setting": _setting(model.chosen, points),
    }
    for outcome in outcomes:
        yield "errors", trial.facts | outcome | details
    if not any(math.isnan(outcome["max_error"]) for outcome in outcomes):
        yield "choices", {"name": trial.name, "point": points[result.choice.best]}
    for number, scored in enumerate(result.scored):
        validation = {
            "max_error": result.choice.errors[number],
            "status": scored.status,
            "chosen": number == result.choice.best and not scored.has_failed,
            **{name: scored.solved.get(name) for name in SOLVED},
            "seconds": scored.seconds,
        }
        yield "tuning", trial.facts | validation | _point_columns(scored.point)


def _is_of_the_papers_grid(point: Options) -> bool:
    return all(name in point for name in PAIRED)


def _point_columns(point: Options) -> Row:
    columns = dict(point)
    for name in PAIRED if _is_of_the_papers_grid(point) else ():
        pair = point[name] if isinstance(point[name], list) else [point[name]] * 2
        columns[name], columns[f"{name}_h2"] = pair
    return columns


def _setting(chosen: Options, points: list[Options]) -> str:
    """Describe what was chosen. The paper's grid has many settings that seldom vary."""
    parts = []
    for name, value in chosen.items():
        is_fixed = all(point.get(name) == value for point in points)
        if is_fixed and _is_of_the_papers_grid(points[0]) and name not in PAIRED:
            continue
        text = "/".join(map(str, value)) if isinstance(value, list) else value
        parts.append(f"{name}={text}")
    return " ".join(parts)
