"""Fitting grid points on the folds of one trial, for their held-out scores."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.caching import clock

from ..features.settings import Settings, feature_map_settings
from ..features.views import view_of
from ..methods.base import Classifier, FitFailure, Options, finite
from ..training import Training
from .estimators import Estimator
from .search import Search, Split, on_copies

# The columns of the tuning table that a solver fills, each with its field of a ``Classifier``.
SOLVED = {"objective": "value", "lower_bound": "lower_bound", "risk": "risk"}


@dataclass
class Scored:
    """One grid point on the folds of one trial."""

    point: Options
    # The scores of the held rows, in the order of the folds. Noisy copies get a column each.
    # There are none if a fit failed, and the last status then says how.
    scores: Array
    statuses: list[str]
    seconds: float
    # The time of its features, under a name that all points which share them have.
    feature_name: str = ""
    feature_seconds: float = 0.0
    # What a solver says of its problems, as means over the folds.
    solved: dict[str, float] = field(default_factory=dict)

    @property
    def has_failed(self) -> bool:
        return not len(self.scores)

    @property
    def cut_fits(self) -> int:
        return sum(status.endswith("_limit") for status in self.statuses)

    @property
    def status(self) -> str:
        """A fit that failed, or else one that was cut, stands for the others."""
        if self.has_failed:
            return self.statuses[-1]
        return max(self.statuses, key=lambda status: status.endswith("_limit"))


def precision_of(search: Search, settings: Settings) -> type:
    # A half split is never subsampled, so it can be large. Convolutions have no more digits.
    is_convolved = search.training.image_shape and settings["kind"] in IMAGE_FEATURE_MAPS
    assert search.split is not None
    return np.float32 if is_convolved or not search.split.indices else np.float64


def seen_through(
    search: Search, settings: Settings | None, is_offered_maps: bool
) -> tuple[Split, float]:
    """Return the search's split as a grid point sees it, and the time that its features took.

    Features have the precision in which they would be stored, so storing them changes no result.
    """
    assert search.split is not None
    start = clock()
    view = view_of(search.split.sample, settings, is_offered_maps, search.stream("tuning draws"))
    seen = search.split.through(view)
    seconds = clock() - start
    if settings:
        rows, clouds, apart = (
            None if x is None else x.astype(precision_of(search, settings)).astype(float)
            for x in (seen.sample.rows, seen.sample.variants, seen.apart)
        )
        assert rows is not None
        seen = replace(seen, sample=replace(seen.sample, rows=rows, variants=clouds), apart=apart)
    return seen, seconds


def score_points(
    search: Search,
    estimator: Estimator,
    points: Sequence[Options],
    features: Callable[[Search, Settings | None, bool], tuple[Split, float]] = seen_through,
) -> list[Scored]:
    """Score the points on the search's folds. Those that share their features go together."""
    if search.split is None:
        return []

    def feature_name(place: int) -> str:
        return json.dumps(feature_map_settings(estimator.options | points[place]), sort_keys=True)

    results = {}
    is_offered_maps = bool(estimator.options.get("takes_features"))
    for name, places in groupby(sorted(range(len(points)), key=feature_name), feature_name):
        split, seconds = features(search, json.loads(name), is_offered_maps)
        folds = (split.rotated() if estimator.is_rotation_invariant else split).folds()
        for place in places:
            scored = _on_folds(search, estimator, points[place], folds)
            results[place] = replace(scored, feature_name=name, feature_seconds=seconds)
    return [results[place] for place in range(len(points))]


def _on_folds(
    search: Search, estimator: Estimator, point: Options, folds: list[tuple[Training, Array]]
) -> Scored:
    options = estimator.options | point | {"in_fold": True, "tuned_share": 1.0}
    start = clock()
    scores = []
    models = []
    try:
        with estimator.running():
            for training, held in folds:
                random = search.stream(options.get("method"), "tuning")
                models.append(estimator.fit(training, options, random))
                scores.append(finite(on_copies(models[-1].decision, held)))
    except FitFailure as failure:
        return Scored(point, np.empty(0), [failure.status], clock() - start)
    statuses = [model.status for model in models]
    return Scored(point, np.concatenate(scores), statuses, clock() - start, solved=_solved(models))


def _solved(models: list[Classifier]) -> dict[str, float]:
    values = {name: [getattr(model, x) for model in models] for name, x in SOLVED.items()}
    return {name: float(np.mean(x)) for name, x in values.items() if None not in x}
