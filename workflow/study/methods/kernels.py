"""The distances behind the kernels of WDRO and MMD."""

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.gaussian import log_kernel


def squared_distances(first: Array, second: Array) -> Array:
    """Return |x - y|^2 for each pair of rows, by one matrix product. Equal rows get exactly 0."""
    # Centring keeps a large offset from swamping the differences.
    centre = second.mean(axis=0)
    first, second = first - centre, second - centre
    squares = -2 * log_kernel(first, second)
    rounding = 1e-13 * np.einsum("ij,ij->i", second, second)
    return np.where(squares > rounding, squares, 0.0)
