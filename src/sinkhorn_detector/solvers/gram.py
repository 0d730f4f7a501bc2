"""Weighted Gram matrices of tall arrays, which are most of a Newton step."""

import numpy as np

from ..problem import Array

# Rows scaled at once: few enough that the copy stays in cache.
CHUNK_ROWS = 512


def scratch(width: int) -> Array:
    """Space for :func:`weighted_gram`; allocating it at each call would cost as much as the sum."""
    return np.empty((CHUNK_ROWS, width))


def weighted_gram(rows: Array, weights: Array, buffer: Array) -> Array:
    """The sum of ``weight * outer(row, row)``, for weights that are not negative."""
    roots = np.sqrt(weights)[:, None]
    gram = None
    for start in range(0, len(rows), CHUNK_ROWS):
        part = slice(start, start + CHUNK_ROWS)
        scaled = np.multiply(rows[part], roots[part], out=buffer[: len(roots[part])])
        if gram is None:
            gram = scaled.T @ scaled
        else:
            gram += scaled.T @ scaled
    return np.zeros((rows.shape[1],) * 2) if gram is None else gram
