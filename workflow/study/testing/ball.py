"""The worst-case error over the Sinkhorn ball around the test rows.

This is what the paper's method minimises around its training rows. It needs only each row's share
of misjudged noisy copies, so every method has one. The copies cannot show a share below one over
their number, so the figure is an estimate and no bound.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.risk import risk_of_counts
from sinkhorn_detector.samples.sample import by_class, capped

from ..training import Training


def measure(
    decision: Callable[[Array], Array],
    training: Training,
    rows: Array,
    labels: Array,
    settings: dict[str, Any],
    random: np.random.Generator,
) -> Iterator[dict[str, Any]]:
    chosen = capped(np.arange(len(rows)), labels, settings["points"], random)
    rows = rows[chosen]
    labels = labels[chosen]
    epsilon = settings["epsilon"]
    draws = settings["draws"]
    copies = rows.repeat(draws, axis=0)
    copies += np.sqrt(epsilon) * random.standard_normal(copies.shape)
    wrong = (decision(copies).reshape(-1, draws) > 0) != labels[:, None]
    counts = by_class(wrong.sum(axis=1), labels)
    for budget in settings["budgets"]:
        type1, type2 = (risk_of_counts(errors, draws, budget) for errors in counts)
        ball = {"epsilon": epsilon, "radius": budget * epsilon, "budget": budget}
        yield ball | {"type1": type1, "type2": type2, "max_error": max(type1, type2)}
