"""Folds that keep both classes on each side and never cut through a group."""

import numpy as np

from ..arrays import Array
from ..samples.sample import has_both

FOLDS = 5
Split = tuple[Array, Array]


def fold_numbers(
    labels: Array, folds: int, random: np.random.Generator, subjects: Array | None = None
) -> Array:
    """Return a fold for each row.

    Groups are stratified by whether they hold a row of class 1, which takes linear time where
    StratifiedGroupKFold's greedy balancing takes minutes.
    """
    members = (
        np.arange(len(labels)) if subjects is None else np.unique(subjects, return_inverse=True)[1]
    )
    positive = np.bincount(members, weights=labels) > 0
    folds = min(folds, int(np.bincount(positive, minlength=1).max()))
    if folds < 2:
        return np.zeros(len(labels), int)
    return stratified_folds(positive, folds, int(random.integers(2**31)))[members]


def stratified_folds(strata: Array, folds: int, seed: int) -> Array:
    """Deal the rows out to the folds, one stratum after another, and shuffle within each stratum.

    These are the folds of scikit-learn's shuffled ``StratifiedKFold``. Importing that takes longer
    than most of the workflow's jobs, which need nothing else from it.
    """
    shuffler = np.random.RandomState(seed)
    numbers = np.empty(len(strata), int)
    dealt = 0
    for stratum in dict.fromkeys(strata.tolist()):
        members = np.flatnonzero(strata == stratum)
        hands = np.sort(np.arange(dealt, dealt + len(members)) % folds)
        numbers[members] = shuffler.permutation(hands)
        dealt += len(members)
    return numbers


def splits(
    labels: Array,
    random: np.random.Generator,
    subjects: Array | None = None,
    enough: float = np.inf,
    folds: int = FOLDS,
) -> list[Split]:
    """Return the indices of the fitted rows and of the held rows, for each fold.

    It stops once ``enough`` subjects of each class have been held out.

    There are no folds unless every fit has both classes, and both classes are held out.
    """
    smaller = int(np.bincount(labels, minlength=2).min())
    numbers = fold_numbers(labels, min(folds, smaller), random, subjects)
    subjects = np.arange(len(labels)) if subjects is None else subjects
    found = []
    held = np.zeros(2, int)
    for fold in range(numbers.max(initial=-1) + 1):
        if has_both(labels[numbers != fold]) and held.min() < enough:
            found.append((np.flatnonzero(numbers != fold), np.flatnonzero(numbers == fold)))
            held += [len(np.unique(subjects[(numbers == fold) & (labels == k)])) for k in (0, 1)]
    return found if held.all() else []
