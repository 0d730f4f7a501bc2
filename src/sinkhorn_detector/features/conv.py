"""The neural tangent kernel of a two-layer convolutional network on greyscale images.

The network normalises contrast, applies small zero-mean filters and a softplus, pools to a coarse
grid, compresses the pooled energies, and ends in a linear layer. The features are its gradient in
both layers' weights, projected on the landmarks' principal directions.
"""

from typing import Any

import numpy as np

from ..problem import Array
from .base import State, Witness, principal_weights, require_torch

# Contrast normalisation makes the scale of the inputs irrelevant.
DEFAULT_SCALE = None
FILTERS, FILTER_SIZE, GRID = 32, 3, 6
GAIN, BIAS = 6.0, -6.0
# The least local variance, as a share of the image's mean, that is amplified to 1.
CONTRAST_FLOOR = 0.05
OUTPUT_SPREAD = 0.01
# Few enough images that a batch's activations stay in cache.
BATCH = 8


def network(shape: tuple[int, ...], random: np.random.Generator) -> State:
    filters = random.standard_normal((FILTERS, FILTER_SIZE**2))
    filters -= filters.mean(axis=1, keepdims=True)
    filters *= GAIN / np.linalg.norm(filters, axis=1, keepdims=True)
    output = OUTPUT_SPREAD * random.standard_normal((FILTERS, GRID, GRID))
    return {"filters": filters, "output": output, "shape": np.array(shape)}


def fit(
    points: Array, draws: Array, size: int, random: np.random.Generator, shape: tuple[int, ...]
) -> State:
    state = network(shape, random)
    landmarks = gradients(state, np.concatenate([points, draws]))
    landmarks -= landmarks.mean(axis=0)
    state["axes"] = landmarks.T @ principal_weights(landmarks @ landmarks.T, size)
    return state


def apply(state: State, inputs: Array) -> Array:
    return gradients(state, inputs) @ state["axes"]


def witness(state: State, weights: Array, offset: float, reach: float) -> Witness:
    """None: dividing by the contrast has no Lipschitz constant."""
    return None


def pooling(length: int) -> Array:
    """Overlapping Gaussian windows along one axis; shape (GRID, length)."""
    cell = length / GRID
    centres = (np.arange(GRID) + 0.5) * cell - 0.5
    windows = np.exp(-0.5 * ((np.arange(length) - centres[:, None]) / (0.6 * cell)) ** 2)
    return windows / windows.sum(axis=1, keepdims=True)


def normalise(images: Any) -> Any:
    """Remove the local mean of a tensor (N, H, W), and divide by the local contrast."""
    torch = require_torch()
    windows = []
    for length in images.shape[1:]:
        near = ((torch.arange(length)[:, None] - torch.arange(length)).abs() <= 2).to(images.dtype)
        windows.append(near / near.sum(1, keepdim=True))
    images = images - images.mean((1, 2), keepdim=True)
    images = images - windows[0] @ images @ windows[1].T
    energy = windows[0] @ images.square() @ windows[1].T
    return images / (energy + CONTRAST_FLOOR * energy.mean((1, 2), keepdim=True) + 1e-20).sqrt()


def gradients(state: State, inputs: Array) -> Array:
    """Each image's gradient in the output weights, then in the filters."""
    torch = require_torch()
    functional = torch.nn.functional
    height, width = map(int, state["shape"])
    filters, output, rows, columns = (
        torch.from_numpy(values).float()
        for values in (state["filters"], state["output"], pooling(height), pooling(width))
    )
    images = normalise(torch.tensor(inputs).reshape(-1, height, width)).float()[:, None]
    results = []
    for batch in functional.pad(images, [FILTER_SIZE // 2] * 4, mode="replicate").split(BATCH):
        patches = functional.unfold(batch, FILTER_SIZE)
        growth = (filters @ patches).add_(BIAS).clamp_(-30, 30).exp_()
        one_more = growth + 1
        active = one_more.log().view(len(batch), -1, height, width)
        amplitude = (rows @ (active @ columns.T) + 1e-3).sqrt()
        energy = amplitude.square().sum(1, keepdim=True)
        hidden = amplitude * energy**-0.25
        # The chain rule from the output back to the filters.
        radial = (output * amplitude).sum(1, keepdim=True) / (2 * energy)
        pooled = (output - radial * amplitude) * energy**-0.25 / (2 * amplitude)
        spread = ((rows.T @ pooled) @ columns).view_as(growth).mul_(growth.div_(one_more))
        results.append(torch.cat([hidden.flatten(1), (spread @ patches.mT).flatten(1)], dim=1))
    return torch.cat(results).double().numpy()
