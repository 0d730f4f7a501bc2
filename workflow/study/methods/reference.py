"""Cross-validation for the reference classifiers, over their settings and views of the data."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.caching import clock
from sinkhorn_detector.features.feature_map import implementation
from sinkhorn_detector.fitting.balancing import balance
from sinkhorn_detector.fitting.folds import splits
from sinkhorn_detector.samples.sample import by_class, capped

from ..training import Training
from . import alike
from .base import Classifier, Options
from .threshold import shifted
from .views import features_of_rows

Function = Callable[[Array], Array]
Learner = Callable[[Array, Array, Options], Function]


def _views(training: Training, random: np.random.Generator) -> Iterator[tuple[str, Function]]:
    if training.image_shape is not None:
        for kind, name in reversed(IMAGE_FEATURE_MAPS.items()):
            module = implementation(name)
            state = module.network(training.rows, training.image_shape, random)
            yield kind, partial(module.gradients, state)
    yield "raw", lambda rows: rows


def _normalised(view: Function, training: Training) -> tuple[Function, Array]:
    """Centre the view and scale it to unit RMS norm, so that one grid suits every view.

    Return that view, and the training rows in it.
    """
    seen = view(training.rows)
    centre = seen.mean(axis=0)
    scale = np.sqrt(seen.var(axis=0).sum()) or 1.0
    return lambda new: (view(new) - centre) / scale, (seen - centre) / scale


def cross_validated(
    learn: Learner,
    grid: Sequence[Options],
    training: Training,
    tuning_rows: int,
    random: np.random.Generator,
) -> Classifier:
    """Choose by the least smoothed maximum error, as counts of errors are too coarse.

    Ties go to the earlier view and point. The winner is fitted on all rows, and its threshold
    balanced.
    """
    used = capped(np.arange(len(training.rows)), training.labels, tuning_rows // 2, random)
    tuning = training.part(used)
    folds = splits(tuning.labels, random, tuning.groups)
    held = tuning.part(np.concatenate([np.empty(0, int), *(held for _, held in folds)]))

    def held_out(rows: Array, point: Options) -> tuple[float, Array]:
        if not folds:
            return 0.0, np.empty(0)
        parts = [learn(rows[a], tuning.labels[a], point)(rows[b]) for a, b in folds]
        scores = np.concatenate(parts)
        return balance(*by_class(scores, held.labels)).error, scores

    candidates = []
    view_seconds = {}
    start = clock()
    for name, raw_view in _views(training, random):
        view, seen = _normalised(raw_view, training)
        view_seconds[name] = clock() - start
        # Both learners see only inner products, which this rotation keeps in fewer columns.
        rows = np.ascontiguousarray(np.transpose(np.linalg.qr(seen[used].T, mode="r")))
        candidates += [(*held_out(rows, point), name, view, seen, point) for point in grid]
        start = clock()
    _, scores, name, view, seen, point = min(candidates, key=lambda candidate: candidate[0])
    # C weighs a sum over rows, so on more rows than were tuned on it would regularise less.
    point = {**point, "C": point["C"] * (len(used) / len(training.rows))}
    start = clock()
    decide = learn(seen, training.labels, point)
    seconds = view_seconds[name] + clock() - start
    model = Classifier(
        lambda rows: decide(view(rows)), chosen={"view": name, **point}, fit_seconds=seconds
    )
    return shifted(model, scores, held)


def tuned_alike(
    learn: Learner, training: Training, options: Options, random: np.random.Generator
) -> Classifier:
    """Tune a reference as the paper's method is tuned, on the raw rows or on the same features."""

    def fit(seen: Training, settings: Options, _: np.random.Generator) -> Classifier:
        point: Options = {name: settings[name] for name in ("gamma", "C") if name in settings}
        # C weighs a sum over rows, so on more rows than were tuned on it would regularise less.
        point["C"] *= settings["tuned_share"]
        return Classifier(learn(seen.rows, seen.labels, point))

    return alike.tuned(
        alike.Learner(features_of_rows, ("features",), fit), training, options, random
    )
