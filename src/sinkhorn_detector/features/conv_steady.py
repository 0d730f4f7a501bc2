"""The convolutional NTK, blind to the directions in which pixel noise moves every image.

Filters respond to noise as to texture, so noise shifts all images alike and pushes them to one side
of a threshold. Removing that shift costs accuracy only where texture tells the classes apart.
"""

import numpy as np

from ..problem import Array
from . import conv
from .base import State, principal_axes

DEFAULT_SCALE = None
apply, witness = conv.apply, conv.witness
# Standard deviations, as shares of a pixel's.
NOISE_LEVELS = (0.1, 0.3, 0.7, 1.5)
PROBES = 50


def noise_directions(state: State, points: Array, random: np.random.Generator) -> Array:
    """Orthonormal columns spanning the mean shifts of the gradient under noise."""
    probes = points[np.resize(random.permutation(len(points)), PROBES)]
    noise = np.sqrt(points.var(axis=0).mean()) * random.standard_normal(probes.shape)
    means = [
        conv.gradients(state, probes + level * noise).mean(axis=0) for level in (0, *NOISE_LEVELS)
    ]
    return np.linalg.qr((np.array(means[1:]) - means[0]).T)[0]


def fit(
    points: Array, draws: Array, size: int, random: np.random.Generator, shape: tuple[int, ...]
) -> State:
    state = conv.network(points, shape, random)
    shifts = noise_directions(state, points, random)
    landmarks = conv.gradients(state, np.concatenate([points, draws]))
    return {**state, "axes": principal_axes(landmarks - landmarks @ shifts @ shifts.T, size)}
