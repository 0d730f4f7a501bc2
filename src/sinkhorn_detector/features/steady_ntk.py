"""The output-layer NTK of a two-scale convolutional network, made steady under pixel noise.

Filters respond to noise as to texture, so noise shifts all images alike and pushes them to one side
of a threshold. The directions of that shift are removed, and what is left has unit length.
"""

from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from . import conv_ntk
from .base import State, projected_gradients, require_torch
from .caching import through_cache

DEFAULT_SCALE = None
lipschitz_bound = conv_ntk.lipschitz_bound
# For full and half resolution: the number of filters, the pooling grid, and the branch's weight.
BRANCHES = ((64, 6, 1.0), (32, 4, 1.4))
GAIN = 3.0
# For each branch: the blur, contrast floor and bias as in ``conv_ntk``, and the pooling width.
PHOTOGRAPHS = ((0.0, 0.2, -6.0, 0.8), (0.0, 0.2, -4.0, 0.8))
DRAWINGS = ((1.0, 1.0, -3.0, 0.6), (0.5, 1.0, -3.0, 0.6))
# The mirror image's share of a photograph's features. Below a half, left and right still differ.
MIRROR_SHARE = 0.4
# Standard deviations, as shares of a pixel's.
NOISE_LEVELS = (0.2, 0.5, 1.2)
# Images whose mean response to noise gives the directions to remove.
PROBES = 100


def network(points: Array, shape: tuple[int, ...], random: np.random.Generator) -> State:
    is_drawing = conv_ntk.has_flat_background(points)
    state = {
        "shape": np.array(shape),
        "style": np.array(DRAWINGS if is_drawing else PHOTOGRAPHS),
        "mirror": np.array(0.0 if is_drawing else MIRROR_SHARE),
    }
    for branch, (count, _, _) in enumerate(BRANCHES):
        state[f"filters{branch}"] = conv_ntk.random_filters(count, GAIN, random)
    probes = points[np.resize(random.permutation(len(points)), PROBES)]
    noise = np.sqrt(points.var(axis=0).mean()) * random.standard_normal(probes.shape)
    state["centre"] = energies(state, probes).mean(axis=0)
    moved = [energies(state, probes + level * noise).mean(axis=0) for level in NOISE_LEVELS]
    state["shifts"] = np.linalg.qr(np.transpose(moved - state["centre"]))[0]
    return state


def _hidden(state: State, images: Any) -> Array:
    """Return the log pooled energies, which are the gradient in the output weights."""
    torch = require_torch()
    functional = torch.nn.functional
    branches = []
    for branch, (_, grid, weight) in enumerate(BRANCHES):
        if branch:
            images = functional.avg_pool2d(images[:, None], 2, ceil_mode=True)[:, 0]
        blur, floor, bias, width = state["style"][branch].tolist()
        filters = torch.from_numpy(state[f"filters{branch}"]).float()
        pool = conv_ntk.pooler(images.shape[1:], grid, width)
        pooled = []
        for patches in conv_ntk.patches(conv_ntk.normalise(images, blur, floor)):
            # Faster than torch's softplus.
            active = conv_ntk.exp_response(filters, patches, bias).add_(1).log_()
            pooled.append(pool(active))
        energy = torch.cat(pooled) + 1e-3
        compressed = energy.log() / 2 - energy.sum(1, keepdim=True).log() / 4
        branches.append(weight * compressed.flatten(1))
    return torch.cat(branches, dim=1).double().numpy()


def energies(state: State, inputs: Array) -> Array:
    """Return the energies of each image and its mirror image, which are nearly all of the work."""
    network = [state[name] for name in ("shape", "style", "mirror", "filters0", "filters1")]
    return through_cache(network, partial(_energies, state), inputs)


def _energies(state: State, inputs: Array) -> Array:
    images = require_torch().tensor(inputs).reshape(-1, *map(int, state["shape"]))
    upright = _hidden(state, images)
    share = float(state["mirror"])
    return (1 - share) * upright + share * _hidden(state, images.flip(2)) if share else upright


def gradients(state: State, inputs: Array) -> Array:
    centred = energies(state, inputs) - state["centre"]
    centred -= centred @ state["shifts"] @ state["shifts"].T
    # The floor keeps rounding from being amplified when all images are alike.
    return centred / np.maximum(np.linalg.norm(centred, axis=1, keepdims=True), 1e-2)


fit, apply = projected_gradients(network, gradients)
