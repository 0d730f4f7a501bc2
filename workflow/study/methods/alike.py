"""The one way in which every method of the comparison "tuned alike" is tuned.

All methods meet the same folds, are ranked by the same smoothed maximum error, and have their
threshold set by the same rule. A method supplies only a view of the rows and a learner.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import clock
from sinkhorn_detector.fitting.balancing import balance
from sinkhorn_detector.fitting.folds import Split, splits
from sinkhorn_detector.samples.sample import by_class, capped

from ..training import Training
from .base import Classifier, Options
from .threshold import shifted

# Once this many subjects of each class have been held out, further folds are not fitted.
ENOUGH_TO_CHOOSE = 250
ENOUGH_FOR_THRESHOLD = 150


class View(NamedTuple):
    """The training rows as a learner sees them, and the function that shows new rows so."""

    training: Training
    transform: Callable[[Array], Array]


class Learner(NamedTuple):
    # From a sample, a grid point and a seed to a view.
    view: Callable[[Training, Options, int], View]
    # The settings that the view depends on. Points that agree in them share it.
    view_keys: tuple[str, ...]
    fit: Callable[[Training, Options, np.random.Generator], Classifier]


class GridPointResult(NamedTuple):
    """The held-out scores of one grid point, the rows that they are of, and their error."""

    scores: Array
    held: Training
    error: float
    cut_fits: int


class SplitSample:
    """One view of the rows, cut into folds."""

    def __init__(self, seen: Training, folds: list[Split]) -> None:
        self._folds = [(seen.part(fitted), seen.rows[held]) for fitted, held in folds]
        self._held = seen.part(np.concatenate([held for _, held in folds]))

    def cross_validate(self, learner: Learner, settings: Options, seed: int) -> GridPointResult:
        parts = []
        cut_fits = 0
        for fitted, held_rows in self._folds:
            model = learner.fit(fitted, settings, np.random.default_rng(seed))
            parts.append(model.decision(held_rows))
            cut_fits += model.status.endswith("_limit")
        scores = np.concatenate(parts)
        error = balance(*by_class(scores, self._held.labels)).error
        return GridPointResult(scores, self._held, error, cut_fits)


def as_they_are(training: Training, options: Options, seed: int) -> View:
    return View(training, lambda rows: rows)


def grid_points(options: Options) -> list[Options]:
    """Return every combination of the grid's values, with the first values first."""
    axes = dict(options["axes"])
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def tuned(
    learner: Learner, training: Training, options: Options, random: np.random.Generator
) -> Classifier:
    """Choose a grid point by cross-validation, fit it on all rows, and balance its threshold.

    Ties go to the earlier point, which is also the choice for a sample too small to split.
    """
    # No method draws from this stream, so the seed, the subsample and the folds are alike for all.
    seed = int(random.integers(2**31))
    used = capped(np.arange(len(training.rows)), training.labels, options["rows"] // 2, random)
    tuning = training.part(used)
    folds = splits(tuning.labels, random, tuning.groups, ENOUGH_TO_CHOOSE)

    points = grid_points(options)
    in_folds = options | {"in_fold": True, "tuned_share": 1.0}
    views: dict[tuple, SplitSample] = {}
    outcomes = []
    for point in points if folds else ():
        key = tuple(point[name] for name in learner.view_keys)
        if key not in views:
            views[key] = SplitSample(learner.view(tuning, in_folds | point, seed).training, folds)
        outcomes.append(views[key].cross_validate(learner, in_folds | point, seed))
    # Rounding keeps one processor's last digits from breaking a tie.
    best = min(range(len(outcomes)), key=lambda i: round(outcomes[i].error, 6), default=0)

    settings = options | points[best]
    settings |= {"in_fold": False, "tuned_share": len(used) / len(training.rows)}
    start = clock()
    seen, transform = learner.view(training, settings, seed)
    final = learner.fit(seen, settings, np.random.default_rng(seed))
    decide = final.decision
    model = replace(
        final,
        decision=lambda rows: decide(transform(rows)),
        chosen=points[best],
        fit_seconds=clock() - start,
        cut_fits=sum(outcome.cut_fits for outcome in outcomes),
        tuning_rows=[
            {"max_error": outcome.error, "chosen": number == best, **points[number]}
            for number, outcome in enumerate(outcomes)
        ],
    )
    if not outcomes:
        return model
    outcome = outcomes[best]
    if len(used) < len(training.rows):
        # The best threshold of fits on a subsample is not that of a fit on all the rows.
        whole_folds = splits(seen.labels, random, seen.groups, ENOUGH_FOR_THRESHOLD)
        outcome = SplitSample(seen, whole_folds).cross_validate(learner, settings, seed)
    return shifted(model, outcome.scores, outcome.held)
