"""The neural tangent kernel of f(x) = sum_h a_h softplus(<w_h, x> + b_h) / sqrt(width).

With a_h = +-1, the gradient in the first layer is a_h sigmoid(<w_h, x> + b_h) (x, 1) / sqrt(width).
It has width * (d + 1) entries and is never formed: its inner products factorise, and the features
are its projections on the landmarks' principal directions (Nystrom).
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from ..arrays import Array
from .base import LipschitzBound, State, principal_weights

DEFAULT_SCALE = 3.0
STAND_IN_WIDTH = 1.0
WIDTH = 512
# The sigmoid is flat long before, and exp stays finite.
MAX_EXPONENT = 200.0


def fit(
    points: Array,
    draws: Array,
    size: int,
    random: np.random.Generator,
    even: bool = False,
    bias_spread: float = 1.0,
) -> State:
    """Draw the network and choose its landmarks.

    With ``even``, the linear part is left out, as ``ntk_even`` describes.
    """
    landmarks = np.concatenate([points, draws])
    state = {
        "hidden": random.standard_normal((points.shape[1], WIDTH)),
        "bias": bias_spread * random.standard_normal(WIDTH),
        "landmarks": landmarks,
    }
    if even:
        state["removed_slope"] = np.array(0.5)
    state = with_landmark_slopes(state)
    state["weights"] = principal_weights(kernel(state, landmarks), size)
    return state


def with_landmark_slopes(state: State) -> State:
    """Return the state with its largest array, which follows from the network and the landmarks."""
    return state | {"landmark_slopes": _slopes(state, state["landmarks"])}


def _slopes(state: State, inputs: Array) -> Array:
    # The sigmoid in place, which is faster than scipy's expit.
    values = inputs @ state["hidden"]
    np.subtract(-state["bias"], values, out=values)
    np.exp(np.clip(values, -MAX_EXPONENT, MAX_EXPONENT, out=values), out=values)
    values += 1
    factor = len(state["bias"]) ** -0.5
    np.divide(factor, values, out=values)
    if "removed_slope" in state:
        values -= factor * state["removed_slope"]
    return values


def kernel(state: State, inputs: Array) -> Array:
    """Return the inner products of the inputs' gradients with the landmarks' gradients."""
    slopes = _slopes(state, inputs) @ state["landmark_slopes"].T
    return slopes * (inputs @ state["landmarks"].T + 1)


def apply(state: State, inputs: Array) -> Array:
    return kernel(state, inputs) @ state["weights"]


def _unit_weights(state: State, weights: Array) -> Array:
    """Return a weight vector v_h for each hidden unit h.

    The features times ``weights`` equal the sum over h of sigmoid_h(x) <v_h, (x, 1)> / sqrt(width).
    """
    padded = np.column_stack([state["landmarks"], np.ones(len(state["landmarks"]))])
    return (state["landmark_slopes"].T * (state["weights"] @ weights)) @ padded


def _through_units(state: State, v: Array, inputs: Array) -> Array:
    mixed = _slopes(state, inputs) @ v
    return np.einsum("ij,ij->i", mixed[:, :-1], inputs) + mixed[:, -1]


def combination(state: State, weights: Array) -> Callable[[Array], Array]:
    """Return ``apply(state, inputs) @ weights``, summed over the fewer of landmarks and columns."""
    landmarks, columns = state["landmarks"].shape
    if landmarks < columns:
        coefficients = state["weights"] @ weights
        return lambda inputs: kernel(state, inputs) @ coefficients
    return partial(_through_units, state, _unit_weights(state, weights))


def lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    # A sigmoid is within 1/2 of 1/2, and its slope is at most 1/4.
    v = _unit_weights(state, weights)
    root = np.sqrt(len(v))
    spread = np.linalg.norm(v, 2)
    linear_part = 0.0 if "removed_slope" in state else np.linalg.norm(v[:, :-1].sum(axis=0))
    through_values = (linear_part + root * spread) / 2
    through_slopes = np.linalg.norm(state["hidden"], 2) * spread * np.hypot(reach, 1) / 4
    constant = float((through_values + through_slopes) / root)
    return lambda inputs: _through_units(state, v, inputs) + offset, constant
