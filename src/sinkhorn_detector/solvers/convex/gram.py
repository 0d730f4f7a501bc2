"""Weighted Gram matrices of tall arrays, which are most of a Newton step."""

import numpy as np

from ...arrays import Array

# Rows scaled at once: few enough that the copy stays in cache.
CHUNK_ROWS = 512
# A single-precision sum errs by less than this share of its trace.
SINGLE_ERROR = 3e-7
# Past this many entries, a second copy of the rows is not worth its memory.
MAX_SINGLE_ENTRIES = 2**21


def scratch(width: int) -> Array:
    """Return a buffer for :func:`weighted_gram`.

    Allocating it at each call would cost as much as the sum itself.
    """
    return np.empty((CHUNK_ROWS, width))


def weighted_gram(rows: Array, weights: Array, buffer: Array) -> Array:
    """Return the sum of ``weight * outer(row, row)``, for weights that are not negative."""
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


class AdaptiveGram:
    """Weighted Gram matrices of fixed rows.

    When the caller can bear the error, they are computed in single precision, in half the time.
    """

    def __init__(self, rows: Array, buffer: Array) -> None:
        self.rows = rows
        self.buffer = buffer
        self.squares = np.einsum("ij,ij->i", rows, rows)
        self.single = None
        if rows.size <= MAX_SINGLE_ENTRIES and 1e-8 < self.squares.max() < 1e8:
            self.single = rows.astype(np.float32), np.empty(buffer.shape, np.float32)

    def __call__(self, weights: Array, tolerance: float) -> Array:
        if self.single is None or not SINGLE_ERROR * (weights @ self.squares) < tolerance:
            return weighted_gram(self.rows, weights, self.buffer)
        rows, buffer = self.single
        return weighted_gram(rows, weights.astype(np.float32), buffer).astype(float)
