"""What a site's own rows buy, for ``adapt`` and its peers. All are tested on other rows."""

import warnings
from collections.abc import Callable, Iterator
from copy import copy
from typing import Any

import numpy as np
from sklearn import config_context

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.estimator import SinkhornDetector
from sinkhorn_detector.findings import ShiftWarning

from ..methods.base import Classifier
from ..rates import error_rates
from ..sampling.sites import conditions
from ..sampling.trials import Condition, Row, Trial
from ..tuning.estimators import Estimator
from ..tuning.refit import Rules, tuned_here
from ..tuning.search import Folds, Form, Search
from .adaptation_peers import MAPS
from .peers import is_installed
from .rows import Rows, names_of, set_aside

UNLABELLED_ROWS = 100
FEWEST_ROWS = 20
LABELLED_ROWS = 10
LEAST_LEFT = 5
PREVALENCES = (0.5, 0.1)
# How far the prevalence that ``adapt`` is told lies from the true one.
TOLD = {
    "adapt, told the prevalence": 0.0,
    "adapt, told 0.1 more": 0.1,
    "adapt, told 0.1 less": -0.1,
}
Scores = Iterator[tuple[str, Array | None]]


def _unlabelled(test: Rows, prevalence: float) -> tuple[Rows, Rows] | None:
    """Split off unlabelled rows at this prevalence.

    Fewer rows are given where they would be more than half of a class.
    """
    wanted = UNLABELLED_ROWS * np.array([1 - prevalence, prevalence])
    first, second = np.rint(wanted * min(1, *(np.bincount(test.labels) // 2 / wanted))).astype(int)
    return set_aside(test, (first, second), LEAST_LEFT) if first + second >= FEWEST_ROWS else None


def _fitted(
    trial: Trial, estimator: Row, form: Row, folds: Row, points: list[Row], rules: Row
) -> Classifier:
    search = Search.of(trial, Form(**form), Folds(**folds))
    return tuned_here(search, Estimator.load(**estimator), points, Rules(**rules)).model


def _peers(trial: Trial, classifiers: dict[str, Row], adapts: bool) -> Callable[..., Scores]:
    training = trial.whole()
    with config_context(assume_finite=True, skip_parameter_validation=True):
        models = {name: _fitted(trial, **method) for name, method in classifiers.items()}

    def scores(given: Array, left: Array) -> Scores:
        given = training.prepare(given)
        left = training.prepare(left)
        views = {"as fitted": left}
        for name, (package, move) in MAPS.items() if adapts else ():
            if is_installed(package):
                views[name] = move(training.rows, given, left)
            else:
                yield from ((f"{classifier}, {name}", None) for classifier in models)
        for classifier, model in models.items():
            parts = np.split(model.decision(np.vstack(list(views.values()))), len(views))
            yield from zip((f"{classifier}, {name}" for name in views), parts, strict=True)

    return scores


def _notices(detector: SinkhornDetector, rows: Array) -> bool:
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        detector.predict(rows)
    return any(remark.category is ShiftWarning for remark in said)


def _trial_rows(trial: Trial, tests: list[Condition], settings: dict[str, Any]) -> Iterator[Row]:
    detector = SinkhornDetector(score_all=True).fit(trial.rows, trial.labels)
    has_sites = len(tests) > 1
    peers = _peers(trial, settings["classifiers"], adapts=has_sites)

    def compared(facts: Row, left: Rows, ours: dict[str, Any], others: Any = ()) -> Iterator[Row]:
        found = {
            name: ours_fitted.decision_function(left.rows) for name, ours_fitted in ours.items()
        }
        for name, scores in (found | dict(others)).items():
            rates = {} if scores is None else error_rates(scores, left.labels)
            yield {**facts, "method": name, **rates}

    for facts, rows, labels, _ in conditions(trial, tests, settings):
        condition = facts["condition"]
        test = Rows(rows, labels)
        for prevalence in {"shift": (), "noise": PREVALENCES[:1]}.get(condition, PREVALENCES):
            if parts := _unlabelled(test, prevalence):
                given = parts[0].rows
                left = parts[1]
                setting = {
                    "given": "unlabelled",
                    "prevalence": prevalence,
                    "given_rows": len(given),
                }
                setting |= {"noticed": _notices(detector, given), "has_sites": has_sites}
                ours = {"as fitted": detector, "adapt": copy(detector).adapt(given)}
                for name, error in TOLD.items() if has_sites and condition != "noise" else ():
                    ours[name] = copy(detector).adapt(given, prevalence=prevalence + error)
                yield from compared(facts | setting, left, ours, peers(given, left.rows))
        if condition == "other" and (parts := set_aside(test, (LABELLED_ROWS,) * 2, LEAST_LEFT)):
            ours = {
                "as fitted": detector,
                "adapt": copy(detector).adapt(parts[0].rows, parts[0].labels),
            }
            ours["calibrate"] = copy(detector).calibrate(parts[0].rows, parts[0].labels)
            ours["fit on those rows alone"] = SinkhornDetector(score_all=True).fit(
                parts[0].rows, parts[0].labels
            )
            setting = {"given": "labelled", "prevalence": 0.5, "has_sites": True}
            yield from compared(facts | setting, parts[1], ours)


def measure(trial: Trial, tests: list[Condition], settings: dict[str, Any]) -> Iterator[Row]:
    for row in _trial_rows(trial, tests, settings):
        yield names_of(trial) | row
