"""Nystrom features of the kernel exp(-|x - y|^2 / 2), scaled to unit length.

In many dimensions, noise shrinks the kernel with every landmark by the same factor, which would
push all noisy points to one side of a threshold. Scaling to unit length cancels that factor.
"""

import numpy as np

from ..problem import Array
from .base import State, Witness, inverse_root

DEFAULT_SCALE = 1.5


def log_kernel(inputs: Array, landmarks: Array) -> Array:
    """Without the term -|x|^2 / 2, which is the same for every landmark."""
    return inputs @ landmarks.T - 0.5 * np.einsum("ij,ij->i", landmarks, landmarks)


def _kernel(inputs: Array, landmarks: Array) -> Array:
    squares = np.einsum("ij,ij->i", inputs, inputs)
    return np.exp(log_kernel(inputs, landmarks) - 0.5 * squares[:, None])


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    gram = _kernel(points, points)
    return {"landmarks": points, "weights": inverse_root(gram, size, floor=1e-9 * len(gram))}


def apply(state: State, inputs: Array) -> Array:
    exponents = log_kernel(inputs, state["landmarks"])
    exponents -= exponents.max(axis=1, keepdims=True)
    features = np.exp(np.maximum(exponents, -200)) @ state["weights"]
    return features / np.maximum(np.linalg.norm(features, axis=1, keepdims=True), 1e-100)


def witness(state: State, weights: Array, offset: float, reach: float) -> Witness:
    # Before scaling, the features are a projection of the kernel's own, which are 1-Lipschitz.
    def unscaled(inputs: Array) -> Array:
        features = _kernel(inputs, state["landmarks"]) @ state["weights"]
        return features @ weights + offset * np.linalg.norm(features, axis=1)

    return unscaled, float(np.linalg.norm(weights) + abs(offset)) * (1 + 1e-6)
