"""The report's table of the columns that matter, and of the way in which each points."""

from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from ...arrays import Array
from ...assessment.explanation import weights
from ...fitted import Fitted

SHOWN_COLUMNS = 20
# A column points one way if its values and contributions have at least this rank correlation.
ONE_WAY = 0.7
# Below this share of the weight, a column's direction is noise.
LEAST_SHARE = 0.01


class Leading(NamedTuple):
    name: str
    share: float
    direction: str


def leading_columns(fitted: Fitted) -> list[Leading]:
    schema = fitted.encoder.schema
    assert schema is not None
    found = weights(fitted.model)
    shares = found.shares
    h1, h2 = map(str, fitted.classes)
    leading = []
    for i in np.argsort(-shares, kind="stable")[:SHOWN_COLUMNS]:
        column = schema.columns[i]
        cells = found.rows[:, schema.sources == i]
        if shares[i] < LEAST_SHARE:
            direction = ""
        elif column.categories is None:
            direction = _of_numbers(cells[:, 0], found.contributions[:, i], h1, h2)
        else:
            direction = _of_categories(column.categories, cells, found.contributions[:, i], h1, h2)
        leading.append(Leading(column.name, shares[i], direction))
    return leading


def _of_numbers(values: Array, contributions: Array, h1: str, h2: str) -> str:
    if not (np.ptp(values) and np.ptp(contributions)):
        return ""
    correlation = np.corrcoef(rankdata(values), rankdata(contributions))[0, 1]
    if abs(correlation) < ONE_WAY:
        return "no single direction"
    return f"higher → {h2 if correlation > 0 else h1}"


def _of_categories(names: list[str], cells: Array, contributions: Array, h1: str, h2: str) -> str:
    means = {
        name: contributions[is_in].mean()
        for name, is_in in zip(names, (cells == 1).T, strict=True)
        if is_in.any()
    }
    ranked = sorted(means, key=means.__getitem__)
    return f"{ranked[-1]} → {h2}; {ranked[0]} → {h1}" if len(ranked) > 1 else ""
