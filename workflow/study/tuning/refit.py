"""Fitting the chosen grid point on the whole sample, and setting its threshold."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import clock
from sinkhorn_detector.features.feature_map import FeatureMap
from sinkhorn_detector.fitting.balancing import balance
from sinkhorn_detector.samples.sample import capped, has_both

from ..features.cache import is_convolutional
from ..features.views import View, view_at
from ..methods.base import Classifier, FitFailure, Options, failed
from ..methods.threshold import Rule, balanced, shifted
from ..training import Training
from .balancing import shape_free, worst_case
from .choice import Choice, by_balanced_error, by_counted_error
from .estimators import Estimator
from .scoring import Scored, score_points
from .search import Search, on_copies

# A threshold is set on at most this many rows of each class that a fit has left out.
MOST_LEFT_OUT = 2000


@dataclass(frozen=True)
class Rules:
    """How a comparison chooses, and where it puts the threshold. The schema describes them."""

    criterion: str = "smoothed"
    threshold: str = "own"
    decimals: int | None = None
    threshold_subjects: int | None = None
    shape_free: bool = False
    # The radius over epsilon, for the criterion "worst-case".
    budget: float = 0.0

    @property
    def balance(self) -> Rule:
        if self.criterion == "worst-case":
            return partial(worst_case, budget=self.budget)
        return shape_free if self.shape_free else balance


@dataclass
class Refit:
    # It scores prepared rows, and its ``fit_seconds`` include the features.
    model: Classifier
    feature_map: FeatureMap | None
    # What the grid's points scored, and which was chosen.
    scored: list[Scored]
    choice: Choice
    # All the time that chose the settings and the threshold.
    tune_seconds: float


def refit(
    search: Search,
    estimator: Estimator,
    points: Sequence[Options],
    scored: list[Scored],
    rules: Rules,
) -> Refit:
    """Choose among the points and fit on all rows. A method without a grid has one empty point."""
    choice = _choose(search, points, scored, rules)
    start = clock()
    try:
        if scored and scored[choice.best].has_failed:
            raise FitFailure(scored[choice.best].status)
        held_scores = scored[choice.best].scores if scored else None
        with estimator.running():
            model, feature_map = _final(search, estimator, points[choice.best], held_scores, rules)
    except FitFailure as failure:
        model, feature_map = failed(failure.status), None
    feature_seconds = {result.feature_name: result.feature_seconds for result in scored}
    grid_seconds = sum(result.seconds for result in scored) + sum(feature_seconds.values())
    tune_seconds = grid_seconds + clock() - start - (model.fit_seconds or 0.0)
    return Refit(model, feature_map, scored, choice, tune_seconds)


def _final(
    search: Search, estimator: Estimator, point: Options, held_scores: Array | None, rules: Rules
) -> tuple[Classifier, FeatureMap | None]:
    options = estimator.options | point | {"in_fold": False, "tuned_share": search.tuned_share}

    def fit(training: Training) -> Classifier:
        return estimator.fit(training, options, search.final_stream())

    start = clock()
    view = view_at(search.training, options, search.final_stream())
    fitted = fit(view.training)
    model = replace(
        fitted,
        decision=_decision_on_rows(fitted, view),
        chosen=point | fitted.chosen,
        fit_seconds=clock() - start if fitted.fit_seconds is None else fitted.fit_seconds,
    )

    is_subsampled = search.tuned_share < 1
    if rules.threshold != "own" and (left_out := _left_out(search, fitted)):
        # A fit on another subsample has another offset, so this fit's own scores are used.
        scores = on_copies(model.decision, search.asked(left_out.rows))
        model = shifted(model, scores, left_out, rules.balance)
    elif rules.threshold == "new-folds" or (rules.threshold == "whole-sample" and is_subsampled):
        enough = rules.threshold_subjects or np.inf
        model = balanced(model, fit, view.training, search.random, enough, rules.balance)
    elif rules.threshold != "own" and search.split and held_scores is not None:
        model = shifted(model, held_scores, search.split.held, rules.balance)
    return model, view.feature_map


def tuned_here(search: Search, estimator: Estimator, points: list[Options], rules: Rules) -> Refit:
    """Score the grid in this process, and refit its best point."""
    return refit(search, estimator, points, score_points(search, estimator, points), rules)


def _choose(
    search: Search, points: Sequence[Options], scored: list[Scored], rules: Rules
) -> Choice:
    scores = [result.scores for result in scored]
    labels = search.split.held.labels if search.split else np.empty(0, int)
    if rules.criterion == "counted":
        rule = None if rules.threshold == "own" else rules.balance
        return by_counted_error(points, scores, labels, rule)
    return by_balanced_error(scores, labels, rules.balance, rules.decimals)


def _left_out(search: Search, fitted: Classifier) -> Training | None:
    """Return rows of subjects that the fit has not seen, if there are more of them than it has."""
    if fitted.subsample is None:
        return None
    training = search.training
    subjects = np.arange(len(training.rows)) if training.groups is None else training.groups
    unseen = np.flatnonzero(~np.isin(subjects, subjects[fitted.subsample]))
    if len(unseen) <= len(fitted.subsample) or not has_both(training.labels[unseen]):
        return None
    return training.part(capped(unseen, training.labels, MOST_LEFT_OUT, search.random))


def _decision_on_rows(fitted: Classifier, view: View) -> Callable[[Array], Array]:
    """Return the scores of prepared rows, as a function that holds no training rows of its own."""
    decision, theta = fitted.decision, fitted.theta
    transform, feature_map = view.transform, view.feature_map
    if theta is not None and feature_map is not None and not is_convolutional(feature_map):
        # Many maps have a faster way to this than through the features themselves.
        return lambda rows: -feature_map.score(rows, theta)
    return lambda rows: decision(transform(rows))
