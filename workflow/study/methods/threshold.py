"""Balancing a method's threshold from its training rows, in the way that our detector does."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.fitting.balancing import Balance, balance
from sinkhorn_detector.fitting.folds import splits
from sinkhorn_detector.samples.sample import by_class

from ..training import Training
from .base import Classifier

# From this many held-out rows of each class on, further folds would move the threshold little.
ENOUGH_HELD_ROWS = 200
# With fewer rows in a class, held-out scores say nothing about the threshold.
LEAST_ROWS = 3

# From the held-out scores of both classes, and the number of subjects in the smaller one.
Rule = Callable[[Array, Array, int | None], Balance]


def shifted(model: Classifier, scores: Array, held: Training, rule: Rule = balance) -> Classifier:
    """Return the model with the threshold that balances the held-out scores of these rows."""
    members = np.arange(len(scores)) if held.groups is None else held.groups
    count = min(len(np.unique(subjects)) for subjects in by_class(members, held.labels))
    if count < LEAST_ROWS:
        return model
    threshold = rule(*by_class(scores, held.labels), count).threshold
    decision = model.decision
    return replace(model, decision=lambda rows: decision(rows) - threshold)


def balanced(
    model: Classifier,
    refit: Callable[[Training], Classifier],
    training: Training,
    random: np.random.Generator,
    enough: float = ENOUGH_HELD_ROWS,
    rule: Rule = balance,
) -> Classifier:
    """Cross-validate ``refit`` for the held-out scores, of ``enough`` subjects of each class."""
    folds = splits(training.labels, random, training.groups, enough)
    if not folds:
        return model
    scores = [refit(training.part(fitted)).decision(training.rows[held]) for fitted, held in folds]
    held = np.concatenate([held for _, held in folds])
    return shifted(model, np.concatenate(scores), training.part(held), rule)
