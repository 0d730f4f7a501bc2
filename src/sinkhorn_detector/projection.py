"""A plane in which to look at data of any dimension."""

from collections.abc import Callable

import numpy as np

from .problem import Array
from .rule import Rule

MAX_ROWS = 2000


def plane(rule: Rule) -> Callable[[Array], Array]:
    """Maps rows to the rule's score and the main direction of the data unrelated to it."""
    points = np.concatenate([sample[:MAX_ROWS] for sample in rule.samples])
    centre, scores = points.mean(axis=0), rule.decision(points * rule.units)
    scores = scores - scores.mean()
    rest = points - centre
    rest = rest - np.outer(scores, scores @ rest) / max(scores @ scores, 1e-300)
    axis = np.linalg.svd(rest, full_matrices=False)[2][0]
    return lambda rows: np.column_stack([rule.decision(rows), (rows / rule.units - centre) @ axis])
