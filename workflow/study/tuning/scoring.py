"""Fitting grid points on the folds of each trial, and keeping their held-out scores."""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.caching import clock

from ..features.settings import Settings, feature_map_settings
from ..features.views import view_at
from ..methods.base import Options
from ..sampling.trials import Trial
from ..store import array_writer
from ..training import Training
from .estimators import Estimator, without_input_checks
from .search import Folds, Form, Search, Split, on_copies
from .shared_features import read_features


@dataclass
class Scored:
    """One grid point on the folds of one trial."""

    point: Options
    # The scores of the held rows, in the order of the folds. Noisy copies get a column each.
    scores: Array
    statuses: list[str]
    seconds: float
    # The time of its features, under a name that all points which share them have.
    feature_name: str
    feature_seconds: float

    @property
    def cut_fits(self) -> int:
        return sum(status.endswith("_limit") for status in self.statuses)


def score_points(
    search: Search,
    estimator: Estimator,
    points: Sequence[Options],
    stored: Mapping[str, Callable[[], tuple[Split, float]]] | None = None,
) -> list[Scored]:
    """Score the points on the search's folds. ``stored`` reads features that are built already."""
    if search.split is None:
        return []

    def name_of(point: Options) -> str:
        return _feature_name(feature_map_settings(estimator.options | point))

    results = []
    for name, alike in groupby(sorted(points, key=name_of), name_of):
        sharing = list(alike)
        options = estimator.options | sharing[0]
        if stored and name in stored:
            split, seconds = stored[name]()
        else:
            start = clock()
            view = view_at(search.split.sample, options, search.stream("tuning draws"))
            split = search.split.through(view)
            seconds = clock() - start
        folds = (split.rotated() if estimator.is_rotation_invariant else split).folds()
        for point in sharing:
            results.append(
                Scored(point, *_on_folds(search, estimator, point, folds), name, seconds)
            )
    return results


def _on_folds(
    search: Search, estimator: Estimator, point: Options, folds: list[tuple[Training, Array]]
) -> tuple[Array, list[str], float]:
    options = estimator.options | point | {"in_fold": True, "tuned_share": 1.0}
    start = clock()
    scores = []
    statuses = []
    for training, held in folds:
        model = estimator.fit(training, options, search.stream(options.get("method"), "tuning"))
        scores.append(on_copies(model.decision, held))
        statuses.append(model.status)
    return np.concatenate(scores), statuses, clock() - start


def write_scores(
    trials: Iterable[Trial],
    form: Form,
    folds: Folds,
    estimator: Estimator,
    points: Sequence[Options],
    features: Sequence[tuple[Settings, str]],
    path: str,
) -> None:
    """Score the points in every trial. ``features`` has the file of each map that is stored."""
    with ExitStack() as stack, without_input_checks():
        archives = {_feature_name(x): stack.enter_context(np.load(file)) for x, file in features}
        write = stack.enter_context(array_writer(path))
        index = {}
        for trial in trials:
            search = Search.of(trial, form, folds)
            if search.split is None:
                continue
            stored = {
                name: partial(read_features, archive, trial, search.split)
                for name, archive in archives.items()
            }
            results = score_points(search, estimator, points, stored)
            write(trial.name, np.array([result.scores for result in results]))
            index[trial.name] = [vars(result) | {"scores": None} for result in results]
        write("index", np.array(json.dumps(index).encode()))


def _feature_name(settings: Settings | None) -> str:
    return json.dumps(settings, sort_keys=True)


def read_scores(paths: Iterable[str], points: list[Options]) -> dict[str, list[Scored]]:
    """Return what all the jobs of a grid have scored, by trial and in the grid's order."""
    found: dict[str, list[Scored]] = {}
    for path in paths:
        with np.load(path) as archive:
            for name, results in json.loads(archive["index"].item()).items():
                for result, scores in zip(results, archive[name], strict=True):
                    found.setdefault(name, []).append(Scored(**result | {"scores": scores}))
    for results in found.values():
        results.sort(key=lambda result: points.index(result.point))
    return found
