"""Nystrom features of the kernel exp(-|x - y|^2 / 2)."""

import numpy as np

from ..arrays import Array
from .base import LipschitzBound, State, inverse_root

DEFAULT_SCALE = 1.5
STAND_IN_WIDTH = 1.0


def log_kernel(inputs: Array, landmarks: Array) -> Array:
    squares = np.einsum("ij,ij->i", inputs, inputs)[:, None]
    return inputs @ landmarks.T - (squares + np.einsum("ij,ij->i", landmarks, landmarks)) / 2


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    gram = np.exp(log_kernel(points, points))
    return {"landmarks": points, "weights": inverse_root(gram, size, floor=1e-9 * len(gram))}


def apply(state: State, inputs: Array) -> Array:
    return np.exp(np.minimum(log_kernel(inputs, state["landmarks"]), 0)) @ state["weights"]


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    # These features are a projection of the kernel's own, which are 1-Lipschitz.
    constant = float(np.linalg.norm(weights)) * (1 + 1e-6)
    return lambda inputs: apply(state, inputs) @ weights + offset, constant
