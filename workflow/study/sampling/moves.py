"""Ways to move test rows that more than one protocol uses."""

import numpy as np

from sinkhorn_detector.arrays import Array


def class_shift(rows: Array, labels: Array, random: np.random.Generator) -> Array:
    """Return the way from one class's mean to the other's; which of the two is left to chance."""
    difference = rows[labels == 1].mean(axis=0) - rows[labels == 0].mean(axis=0)
    return random.choice([-1, 1]) * difference
