"""Kernels. They are apart from their methods, so that saved detectors load without a solver."""

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.features.gaussian import log_kernel


def gaussian_kernel(first: Array, second: Array, gamma: float) -> Array:
    """Return exp(-gamma |x - y|^2) for each pair of rows."""
    return np.exp(2 * gamma * log_kernel(first, second))
