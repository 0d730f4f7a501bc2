"""Random Fourier features of the kernel exp(-|x - y|^2 / 2)."""

import numpy as np

from ..arrays import Array
from .base import LipschitzBound, State

DEFAULT_SCALE = 1.5


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    return {
        "frequencies": random.standard_normal((points.shape[1], size)),
        "phases": random.uniform(0, 2 * np.pi, size),
    }


def apply(state: State, inputs: Array) -> Array:
    phases = state["phases"]
    return np.sqrt(2 / len(phases)) * np.cos(inputs @ state["frequencies"] + phases)


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    # The gradient is this matrix times a vector of sines.
    slopes = state["frequencies"] * weights * np.sqrt(2 / len(weights))
    constant = min(
        np.linalg.norm(slopes, axis=0).sum(), np.linalg.norm(slopes, 2) * np.sqrt(len(weights))
    )
    return lambda inputs: apply(state, inputs) @ weights + offset, float(constant)
