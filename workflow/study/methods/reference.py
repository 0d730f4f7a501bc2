"""Cross-validation for the reference classifiers, over their settings and views of the data."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features import IMAGE_FEATURE_MAPS
from sinkhorn_detector.features.feature_map import implementation
from sinkhorn_detector.fitting.folds import fold_numbers
from sinkhorn_detector.fitting.splits import capped, has_both

from ..trials import Training, error_rates
from .base import Model, Options

Function = Callable[[Array], Array]
Learner = Callable[[Array, Array, Options], Function]
FOLDS = 5


def _views(training: Training, random: np.random.Generator) -> Iterator[tuple[str, Function]]:
    if training.image_shape is not None:
        for kind, name in reversed(IMAGE_FEATURE_MAPS.items()):
            module = implementation(name)
            state = module.network(training.rows, training.image_shape, random)
            yield kind, partial(module.gradients, state)
    yield "raw", lambda rows: rows


def _normalised(view: Function, rows: Array) -> tuple[Function, Array]:
    """The view centred and scaled to unit RMS norm, so that one grid suits every view."""
    seen = view(rows)
    centre, scale = seen.mean(axis=0), np.sqrt(seen.var(axis=0).sum()) or 1.0
    return lambda new: (view(new) - centre) / scale, (seen - centre) / scale


def cross_validated(
    learn: Learner,
    grid: Sequence[Options],
    training: Training,
    tuning_rows: int,
    random: np.random.Generator,
) -> Model:
    """The least sum of maximum and balanced error wins; the maximum alone is too coarse. Ties go
    to the earlier view and point. The winner is fitted on all rows."""
    labels = training.labels
    used = capped(np.arange(len(labels)), labels, tuning_rows // 2, random)
    folds = int(min(FOLDS, np.bincount(labels).min()))
    numbers = fold_numbers(labels, folds, random, training.groups)[used]
    held = [numbers == f for f in range(folds) if has_both(labels[used][numbers != f])]
    scored = np.any(held, axis=0) if held else np.zeros(len(used), bool)

    def cost(rows: Array, point: Options) -> float:
        if not has_both(labels[used][scored]):
            return 0.0
        decisions = np.zeros(len(used))
        for fold in held:
            decisions[fold] = learn(rows[~fold], labels[used][~fold], point)(rows[fold])
        rates = error_rates(decisions[scored], labels[used][scored])
        return rates["max_error"] + (rates["type1"] + rates["type2"]) / 2

    candidates = []
    for name, raw_view in _views(training, random):
        view, seen = _normalised(raw_view, training.rows)
        # Both learners see only inner products, which this rotation keeps in fewer columns.
        rows = np.transpose(np.linalg.qr(seen[used].T, mode="r"))
        candidates += [(cost(rows, point), name, view, seen, point) for point in grid]
    _, name, view, seen, point = min(candidates, key=lambda candidate: candidate[0])
    # C weighs a sum over rows, so on more rows than were tuned on it would regularise less.
    point = {**point, "C": point["C"] * (len(used) / len(labels))}
    decide = learn(seen, labels, point)
    return Model(lambda rows: decide(view(rows)), chosen={"view": name, **point})
