"""Errors on test rows that have drifted. Every method meets the same rows, noise and attack."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.samples.sample import capped

from ..rates import error_rates, rates_of
from ..sampling.moves import class_shift
from ..training import Training

Decision = Callable[[Array], Array]
MAX_ATTACK_ROWS = 500


def measure(
    decision: Decision,
    training: Training,
    rows: Array,
    labels: Array,
    settings: dict[str, Any],
    random: np.random.Generator,
) -> Iterator[dict[str, Any]]:
    """Yield the errors under each kind of drift.

    Noise and shift are in RMS standard deviations of a training column, and attack budgets in RMS
    distances of a training row from the mean.
    """
    chosen = capped(np.arange(len(rows)), labels, settings["points"], random)
    rows = rows[chosen]
    labels = labels[chosen]
    spread = np.sqrt(training.rows.var(axis=0).mean())
    direction = _unit_rows(random.standard_normal((1, rows.shape[1])))
    moves = {"noise": random.standard_normal(rows.shape), "shift": direction * rows.shape[1] ** 0.5}
    moves = {name: spread * move for name, move in moves.items()}
    moves["class_shift"] = class_shift(training.rows, training.labels, random)
    for name, move in moves.items():
        for level in settings[name]:
            rates = error_rates(decision(rows + level * move), labels)
            yield {"drift": name, "level": level, **rates}
    budgets = np.array(settings["attack"]) * spread * rows.shape[1] ** 0.5
    known = capped(np.arange(len(training.rows)), training.labels, MAX_ATTACK_ROWS, random)
    outcomes = attack(
        decision,
        training.rows[known],
        training.labels[known],
        rows,
        labels,
        budgets,
        settings["probes"],
    )
    for level, wrong in zip(settings["attack"], outcomes, strict=True):
        yield {"drift": "attack", "level": level, **rates_of(wrong, labels)}


def attack(
    decision: Decision,
    known: Array,
    known_labels: Array,
    rows: Array,
    labels: Array,
    budgets: Array,
    probes: int,
) -> Iterator[Array]:
    """Yield, for each rising L2 budget, which rows can be made wrong.

    Some methods have no gradient, so the attack only asks for scores. It tries the finite-
    difference gradient along the training rows' top principal directions, the way to the nearest
    training row of the other class, and the way from one class mean to the other.
    """
    if not len(budgets):
        return
    towards = (1 - 2 * labels)[:, None]
    _, strengths, axes = np.linalg.svd(known - known.mean(axis=0), full_matrices=False)
    axes = axes[strengths >= 1e-9 * strengths[0]][:probes]
    scores = decision(rows)
    slopes = np.column_stack([decision(rows + budgets[0] * axis) - scores for axis in axes])
    distances = np.where(labels[:, None] == known_labels, np.inf, cdist(rows, known))
    means = [known[known_labels == k].mean(axis=0) for k in (0, 1)]
    directions = [
        _unit_rows(towards * slopes @ axes),
        _unit_rows(known[distances.argmin(axis=1)] - rows),
        _unit_rows(towards * (means[1] - means[0])),
    ]
    wrong = (scores > 0) != labels
    for budget in budgets:
        for direction in directions:
            if len(left := np.flatnonzero(~wrong)):
                wrong[left] = (decision(rows[left] + budget * direction[left]) > 0) != labels[left]
        yield wrong.copy()


def _unit_rows(rows: Array) -> Array:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-300)
