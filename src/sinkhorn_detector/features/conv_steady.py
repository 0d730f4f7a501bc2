"""The convolutional NTK, made steady under pixel noise and, for photographs, under mirroring.

Filters respond to noise as to texture, so noise shifts all images alike and pushes them to one side
of a threshold. The directions of that shift are removed.
"""

import numpy as np

from ..problem import Array
from . import conv
from .base import State, principal_axes

DEFAULT_SCALE = None
witness = conv.witness
# Standard deviations, as shares of a pixel's.
NOISE_LEVELS = (0.1, 0.3, 0.7, 1.5)
PROBES = 50
# The mirror image's share of a photograph's gradient. Below a half, left and right still differ.
MIRROR_SHARE = 0.35


def network(points: Array, shape: tuple[int, ...], random: np.random.Generator) -> State:
    state = conv.network(points, shape, random)
    is_photograph = tuple(state["style"]) == conv.PHOTOGRAPHS
    state["mirror"] = np.array(MIRROR_SHARE * is_photograph)
    probes = points[np.resize(random.permutation(len(points)), PROBES)]
    noise = np.sqrt(points.var(axis=0).mean()) * random.standard_normal(probes.shape)
    clean = _mirrored(state, probes).mean(axis=0)
    shifts = [
        _mirrored(state, probes + level * noise).mean(axis=0) - clean for level in NOISE_LEVELS
    ]
    state["shifts"] = np.linalg.qr(np.transpose(shifts))[0]
    return state


def _mirrored(state: State, inputs: Array) -> Array:
    own, share = conv.gradients(state, inputs), float(state["mirror"])
    if not share:
        return own
    flipped = inputs.reshape(-1, *state["shape"])[:, :, ::-1].reshape(inputs.shape)
    return (1 - share) * own + share * conv.gradients(state, flipped)


def gradients(state: State, inputs: Array) -> Array:
    mixed = _mirrored(state, inputs)
    return mixed - mixed @ state["shifts"] @ state["shifts"].T


def fit(
    points: Array, draws: Array, size: int, random: np.random.Generator, shape: tuple[int, ...]
) -> State:
    state = network(points, shape, random)
    return {
        **state,
        "axes": principal_axes(gradients(state, np.concatenate([points, draws])), size),
    }


def apply(state: State, inputs: Array) -> Array:
    return gradients(state, inputs) @ state["axes"]
