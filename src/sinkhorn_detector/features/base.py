"""Pieces that feature maps share."""

from collections.abc import Callable
from types import ModuleType

import numpy as np

from ..arrays import Array

State = dict[str, Array]
LipschitzBound = tuple[Callable[[Array], Array], float] | None


def principal_weights(gram: Array, size: int) -> Array:
    """Return the weights that combine the landmarks into their top unit principal directions.

    Directions beyond the rank are zero, so that there are always ``size`` of them.
    """
    centred = gram - gram.mean(axis=0) - gram.mean(axis=1)[:, None] + gram.mean()
    weights = inverse_root(centred, size, floor=1e-13 * np.trace(gram))
    weights -= weights.mean(axis=0)
    return np.pad(weights, ((0, 0), (0, size - weights.shape[1])))


def principal_axes(landmarks: Array, size: int) -> Array:
    """Return the rows' top unit principal directions, as columns."""
    centred = landmarks - landmarks.mean(axis=0)
    return centred.T @ principal_weights(centred @ centred.T, size)


def projected_gradients(
    network: Callable[..., State], gradients: Callable[[State, Array], Array]
) -> tuple[Callable[..., State], Callable[[State, Array], Array]]:
    """Return the functions ``fit`` and ``apply`` of a map of a network's gradients.

    The map projects each input's gradient on those of the landmarks.
    """

    def fit(
        points: Array, draws: Array, size: int, random: np.random.Generator, shape: tuple[int, ...]
    ) -> State:
        state = network(points, shape, random)
        landmarks = gradients(state, np.concatenate([points, draws]))
        return {**state, "axes": principal_axes(landmarks, size)}

    return fit, lambda state, inputs: gradients(state, inputs) @ state["axes"]


def inverse_root(gram: Array, size: int, floor: float) -> Array:
    """Return U / sqrt(lambda) for at most ``size`` top eigenpairs with lambda above the floor."""
    values, vectors = np.linalg.eigh(gram)
    top = np.flatnonzero(values > max(floor, 1e-300))[::-1][:size]
    vectors = vectors[:, top]
    # Eigenvectors have no sign of their own.
    vectors *= np.sign(vectors[np.abs(vectors).argmax(axis=0), np.arange(len(top))])
    return vectors / np.sqrt(values[top])


def no_lipschitz_bound(state: State, weights: Array, offset: float, reach: float) -> LipschitzBound:
    """Stand in for the bound of a map that has none, as after max pooling or a division."""
    return None


def require_torch() -> ModuleType:
    try:
        import torch
    except ImportError:
        raise RuntimeError(
            "features for images need torch: install this package with its [ntk] extra, or leave "
            "out the image shape"
        ) from None
    return torch
