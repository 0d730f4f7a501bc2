"""Rules that find a threshold in held-out scores, and the maximum error that is left there.

Each takes the scores of H1 and of H2, and the number of independent rows in the smaller class.
"""

from bisect import bisect_left
from functools import cache

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.risk import risk_of_counts
from sinkhorn_detector.fitting.balancing import Balance, balance

# From this many rows of each class on, errors are counted. On 4 to 25 rows, going by ranks alone
# raised the mean error of every method, by 0.002 to 0.016.
ROWS_TO_COUNT = 100
# Fewer scores are clipped at this many median distances from the middle between the classes.
CLIPPED_AT = 1.5


def shape_free(null: Array, other: Array, count: int | None = None) -> Balance:
    """Balance the errors in a way that neither heavy tails nor saturated scores can mislead."""
    count = count or min(len(null), len(other))
    if count >= ROWS_TO_COUNT:
        return worst_case(null, other, budget=0.0)
    middle = (np.median(null) + np.median(other)) / 2
    reach = CLIPPED_AT * np.median(np.abs(np.concatenate([null, other]) - middle)) or np.inf
    clipped = (np.clip(scores, middle - reach, middle + reach) for scores in (null, other))
    error, threshold = balance(next(clipped), next(clipped), count)

    def counted_error(at: float) -> float:
        return float(max(np.mean(null > at), np.mean(other <= at)))

    # A method keeps its own threshold unless the held-out rows speak against it.
    return Balance(error, threshold if counted_error(threshold) < counted_error(0.0) else 0.0)


def worst_case(null: Array, other: Array, count: int | None = None, *, budget: float) -> Balance:
    """Return the least worst-case maximum error. It depends on the order of the scores alone.

    The scores have a column for each noisy copy of a row. With a budget of 0, errors are counted.
    """
    null, other = (scores.reshape(len(scores), -1) for scores in (null, other))
    values = np.unique(np.concatenate([null, other]))
    thresholds = (values[:-1] + values[1:]) / 2 if len(values) > 1 else values

    @cache
    def errors(place: int) -> tuple[float, float]:
        wrong = null > thresholds[place], other <= thresholds[place]
        type1, type2 = (risk_of_counts(x.sum(axis=1), x.shape[1], budget) for x in wrong)
        return type1, type2

    # The first error falls and the second rises, so the least maximum is where they cross.
    places = range(len(thresholds))
    crossing = bisect_left(places, True, key=lambda place: errors(place)[0] <= errors(place)[1])
    best = min(places[max(crossing - 1, 0) : crossing + 1], key=lambda place: max(errors(place)))
    return Balance(max(errors(best)), float(thresholds[best]))
