"""Choosing a grid point by the scores that it gave to held-out rows.

A point whose fit failed has no scores. Its error is NaN, and any other point comes before it.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.samples.sample import by_class

from ..methods.base import Options
from ..methods.threshold import Rule
from ..rates import error_rates


class Choice(NamedTuple):
    # The chosen point's place in the grid, and the validation error of every point.
    best: int
    errors: list[float]


def by_balanced_error(
    scores: Sequence[Array], labels: Array, rule: Rule, decimals: int | None
) -> Choice:
    """Choose the least maximum error that the rule finds. Ties go to the earlier point.

    Rounding to so many ``decimals`` keeps one processor's last digits from breaking a tie.
    """
    errors = [rule(*by_class(x, labels), None).error if len(x) else math.nan for x in scores]
    ranks = [error if decimals is None else round(error, decimals) for error in errors]
    ranks = [math.inf if math.isnan(rank) else rank for rank in ranks]
    return Choice(ranks.index(min(ranks)) if ranks else 0, errors)


def by_counted_error(
    points: Sequence[Options], scores: Sequence[Array], labels: Array, rule: Rule | None
) -> Choice:
    """Choose the least maximum error.

    Ties go to the least overall error, then to the point fewest steps from the middle of the grid,
    and then to the earlier one. Without any scores, the middle is chosen.
    """

    def errors_of(held: Array) -> tuple[float, float]:
        if not len(held):
            return math.inf, math.inf
        if rule:
            # The refit's threshold will be balanced, so a point is not judged by its offset.
            held = held - rule(*by_class(held, labels), None).threshold
        rates = error_rates(held, labels)
        return rates["max_error"], rates["overall_error"]

    errors = list(map(errors_of, scores))
    steps = _steps_from_the_middle(points)
    ranks = list(zip(errors or [(0.0, 0.0)] * len(points), steps, strict=True))
    maxima = [math.nan if math.isinf(error) else error for error, _ in errors]
    return Choice(ranks.index(min(ranks)), maxima)


def _steps_from_the_middle(points: Sequence[Options]) -> list[int]:
    steps = [0] * len(points)
    for name in points[0]:
        values = list(dict.fromkeys(repr(point[name]) for point in points))
        for number, point in enumerate(points):
            steps[number] += abs(values.index(repr(point[name])) - (len(values) - 1) // 2)
    return steps
