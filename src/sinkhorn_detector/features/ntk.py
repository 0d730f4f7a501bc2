"""The neural tangent kernel of f(x) = sum_h a_h softplus(<w_h, x> + b_h) / sqrt(width).

With a_h = +-1, the gradient in the first layer is a_h sigmoid(<w_h, x> + b_h) (x, 1) / sqrt(width).
It has width * (d + 1) entries and is never formed: its inner products factorise, and the features
are its projections on the landmarks' principal directions (Nystrom).
"""

import numpy as np
from scipy.special import expit

from ..arrays import Array
from .base import LipschitzBound, State, principal_weights

DEFAULT_SCALE = 3.0
WIDTH = 512


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    landmarks = np.concatenate([points, draws])
    state = {
        "hidden": random.standard_normal((points.shape[1], WIDTH)),
        # Without biases the detector would be a constant plus an odd function.
        "bias": random.standard_normal(WIDTH),
        "landmarks": landmarks,
    }
    state["landmark_slopes"] = _slopes(state, landmarks)
    state["weights"] = principal_weights(kernel(state, landmarks), size)
    return state


def _slopes(state: State, inputs: Array) -> Array:
    return expit(inputs @ state["hidden"] + state["bias"]) / len(state["bias"]) ** 0.5


def kernel(state: State, inputs: Array) -> Array:
    """Inner products of the inputs' gradients with the landmarks' gradients."""
    slopes = _slopes(state, inputs) @ state["landmark_slopes"].T
    return slopes * (inputs @ state["landmarks"].T + 1)


def apply(state: State, inputs: Array) -> Array:
    return kernel(state, inputs) @ state["weights"]


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    # The score is sum_h sigmoid_h(x) <v_h, (x, 1)>; sigmoid is within 1/2 of 1/2, its slope <= 1/4.
    padded = np.column_stack([state["landmarks"], np.ones(len(state["landmarks"]))])
    v = (state["landmark_slopes"].T * (state["weights"] @ weights)) @ padded
    root, spread = np.sqrt(len(v)), np.linalg.norm(v, 2)
    through_values = (np.linalg.norm(v[:, :-1].sum(axis=0)) + root * spread) / 2
    through_slopes = np.linalg.norm(state["hidden"], 2) * spread * np.hypot(reach, 1) / 4

    def score(inputs: Array) -> Array:
        mixed = _slopes(state, inputs) @ v
        return np.einsum("ij,ij->i", mixed[:, :-1], inputs) + mixed[:, -1] + offset

    return score, float((through_values + through_slopes) / root)
