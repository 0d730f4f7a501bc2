"""The inputs themselves, or their top principal components where there are too many."""

import numpy as np

from ..arrays import Array
from .base import LipschitzBound, State, principal_axes

DEFAULT_SCALE = None


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    if points.shape[1] <= size:
        return {"axes": np.eye(points.shape[1])}
    return {"axes": principal_axes(np.concatenate([points, draws]), size)}


def apply(state: State, inputs: Array) -> Array:
    return inputs @ state["axes"]


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    slope = state["axes"] @ weights
    return lambda inputs: inputs @ slope + offset, float(np.linalg.norm(slope))
