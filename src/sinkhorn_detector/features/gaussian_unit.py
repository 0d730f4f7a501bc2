"""Gaussian-kernel Nystrom features, scaled to unit length.

In many dimensions, noise shrinks the kernel with every landmark by the same factor, which pushes
all noisy points to one side of a threshold. Scaling to unit length cancels that factor, at the
price of not seeing how far a point is from all the data.
"""

import numpy as np

from ..arrays import Array
from . import gaussian
from .base import LipschitzBound, State

DEFAULT_SCALE = 1.2
STAND_IN_WIDTH = 1.0
UNIT_LENGTH = True
fit = gaussian.fit


def apply(state: State, inputs: Array) -> Array:
    exponents = gaussian.log_kernel(inputs, state["landmarks"])
    exponents -= exponents.max(axis=1, keepdims=True)
    features = np.exp(np.maximum(exponents, -200)) @ state["weights"]
    return features / np.maximum(np.linalg.norm(features, axis=1, keepdims=True), 1e-100)


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    def unscaled(inputs: Array) -> Array:
        features = gaussian.apply(state, inputs)
        return features @ weights + offset * np.linalg.norm(features, axis=1)

    return unscaled, float(np.linalg.norm(weights) + abs(offset)) * (1 + 1e-6)
