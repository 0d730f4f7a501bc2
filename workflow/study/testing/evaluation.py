"""Refitting a method on each trial of a block, and only then testing it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from sinkhorn_detector.features.caching import using_cache
from sinkhorn_detector.guarantees.ranks import auc
from sinkhorn_detector.samples.sample import by_class

from ..features.cache import ActivationCache
from ..methods.base import Options
from ..rates import RATES, error_rates
from ..sampling.trials import Condition, Row, Trial
from ..training import Training
from ..tuning.estimators import Estimator, without_input_checks
from ..tuning.refit import Refit, Rules, refit
from ..tuning.saved_models import ForAmending, ForTesting, model_writer, read_model
from ..tuning.scoring import Scored
from ..tuning.search import Folds, Form, Search

# A fit on fewer numbers than this is short enough for lazy imports to spoil its time.
WARM_UP_ENTRIES = 10_000
# These may be given for each hypothesis. The tuning table has H2's value in a second column.
PAIRED = ("epsilon", "radius")


@dataclass
class Tuned:
    """A method whose grid has been scored on the trials of a block."""

    estimator: Estimator
    form: Form
    folds: Folds
    rules: Rules
    points: list[Options]
    scores: dict[str, list[Scored]]
    # The file with the models of the method that this one starts from, if there is one.
    base: str | None = None

    def refit(self, trial: Trial) -> tuple[Search, Refit]:
        search = Search.of(trial, self.form, self.folds)
        estimator = self.estimator
        base_seconds = 0.0
        if self.base:
            model, search.random, base_seconds = read_model(self.base, trial, ForAmending)
            estimator = replace(estimator, options=estimator.options | {"base": model})
        result = refit(search, estimator, self.points, self.scores.get(trial.name, []), self.rules)
        result.tune_seconds += base_seconds
        return search, result


def evaluate(
    trials: Iterable[Trial],
    method: Tuned,
    test_rows: Callable[[Trial], Iterable[Condition]],
    convolved: list[str],
    models: str,
    saved_size: int | None,
    saved_trials: int | None,
    is_a_base: bool,
) -> dict[str, list[Row]]:
    """Return the rows of each table, and save the detectors.

    Those of the training size ``saved_size`` are kept for further tests, in the first
    ``saved_trials`` trials. If other methods start from this one, all its models are kept whole.
    """
    tables: dict[str, list[Row]] = {"errors": [], "tuning": [], "drift": [], "choices": []}
    with without_input_checks(), model_writer(models) as save:
        for number, trial in enumerate(trials):
            if number == 0 and trial.rows.size < WARM_UP_ENTRIES:
                # This untimed fit pays for the lazy imports.
                method.refit(trial)
            with using_cache(ActivationCache.from_files(convolved, trial.name)):
                search, result = method.refit(trial)
                tests = _meant_for(method.estimator, list(test_rows(trial)))
                outcomes = list(_outcomes(tests, search.training, result))
            names = {"key": trial.key, "method": method.estimator.options["method"]}
            for table, row in _table_rows(trial, method, result, outcomes):
                tables[table].append(names | row)
            model = result.model
            forms: list = []
            if trial.size == saved_size and trial.key[1] < (saved_trials or np.inf):
                parts = model.decision, model.status, model.chosen, result.feature_map, model.theta
                forms.append(ForTesting(*parts))
            if is_a_base:
                seconds = result.tune_seconds + (model.fit_seconds or 0.0)
                forms.append(ForAmending(model, search.random, seconds))
            save(trial, forms)
    return tables


def _meant_for(estimator: Estimator, tests: list[Condition]) -> list[Condition]:
    """A method that is told the noise is tested only under it, where the protocol adds any."""
    noisy = [test for test in tests if test.facts.get("condition") == "noise"]
    return noisy if noisy and estimator.options.get("knows_noise") else tests


def _outcomes(conditions: list[Condition], training: Training, result: Refit) -> Iterator[Row]:
    tests = [test._replace(rows=training.prepare(test.rows)) for test in conditions]
    # One call scores them all, since most of a forest's time does not depend on the rows.
    all_scores = result.model.decision(np.concatenate([test.rows for test in tests]))
    ends = np.cumsum([len(test.labels) for test in tests])
    for test, scores in zip(tests, np.split(all_scores, ends[:-1]), strict=True):
        yield {
            **test.facts,
            **error_rates(scores, test.labels),
            "auc": auc(*by_class(scores, test.labels)),
            "fit_seconds": result.model.fit_seconds,
            "status": result.model.status,
            "test_size": len(scores),
            "dimension": test.rows.shape[1],
        }


def _table_rows(
    trial: Trial, method: Tuned, result: Refit, outcomes: list[Row]
) -> Iterator[tuple[str, Row]]:
    """Yield each row of one trial's results, after the name of its table."""
    if trial.flip:
        drift = {"trial": trial.facts["trial"], "drift": "flip", "level": trial.flip}
        yield "drift", drift | {name: outcomes[0][name] for name in RATES}
        return
    model = result.model
    details = {
        "tune_seconds": result.tune_seconds,
        "tuning_cut": sum(scored.cut_fits for scored in result.scored),
        "value": model.value,
        "lower_bound": model.lower_bound,
        "rows_used": model.rows_used or len(trial.labels),
        "setting": _setting(model.chosen, method.points),
    }
    for outcome in outcomes:
        yield "errors", trial.facts | outcome | details
    yield "choices", {"name": trial.name, "point": method.points[result.choice.best]}
    for number, scored in enumerate(result.scored):
        validation = {
            "max_error": result.choice.errors[number],
            # A fit that was cut stands for the others.
            "status": max(scored.statuses, key=lambda status: status.endswith("_limit")),
            "chosen": number == result.choice.best,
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
