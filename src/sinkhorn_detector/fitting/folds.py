"""Folds that keep both classes on each side and never cut through a group."""

import numpy as np

from ..arrays import Array
from ..notes import silence
from .sample import has_both

FOLDS = 5
Split = tuple[Array, Array]


def fold_numbers(
    labels: Array, folds: int, random: np.random.Generator, groups: Array | None = None
) -> Array:
    """A fold for each row. Groups are stratified by whether they hold a row of class 1, which
    takes linear time where StratifiedGroupKFold's greedy balancing takes minutes."""
    # Not at the top: predicting needs no scikit-learn, whose import would be most of its time.
    from sklearn.model_selection import StratifiedKFold

    members = (
        np.arange(len(labels)) if groups is None else np.unique(groups, return_inverse=True)[1]
    )
    positive = np.bincount(members, weights=labels) > 0
    numbers = np.zeros(len(positive), int)
    folds = min(folds, int(np.bincount(positive, minlength=1).max()))
    if folds < 2:
        return numbers[members]
    splitter = StratifiedKFold(folds, shuffle=True, random_state=int(random.integers(2**31)))
    # A fold without the rarer class is of use all the same.
    with silence():
        for fold, (_, held) in enumerate(splitter.split(positive, positive)):
            numbers[held] = fold
    return numbers[members]


def splits(
    labels: Array,
    random: np.random.Generator,
    groups: Array | None = None,
    enough: float = np.inf,
    folds: int = FOLDS,
) -> list[Split]:
    """Indices of the fitted and the held rows, until ``enough`` groups of each class are held.

    There are none unless every fit has both classes, and both classes are held out.
    """
    smaller = int(np.bincount(labels, minlength=2).min())
    numbers = fold_numbers(labels, min(folds, smaller), random, groups)
    units = np.arange(len(labels)) if groups is None else groups
    found, held = [], np.zeros(2, int)
    for fold in range(numbers.max(initial=-1) + 1):
        if has_both(labels[numbers != fold]) and held.min() < enough:
            found.append((np.flatnonzero(numbers != fold), np.flatnonzero(numbers == fold)))
            held += [len(np.unique(units[(numbers == fold) & (labels == k)])) for k in (0, 1)]
    return found if held.all() else []
