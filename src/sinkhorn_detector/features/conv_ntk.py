"""The neural tangent kernel of a two-layer convolutional network on greyscale images.

The network normalises contrast, applies small zero-mean filters and a softplus, pools to a coarse
grid, compresses the pooled energies, and ends in a linear layer. The features are its gradient in
both layers' weights, projected on the landmarks' principal directions.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from .base import State, no_lipschitz_bound, projected_gradients, require_torch
from .caching import through_cache

# Contrast normalisation makes the scale of the inputs irrelevant.
DEFAULT_SCALE = None
FILTERS = 32
FILTER_SIZE = 3
GRID = 6
GAIN = 6.0
# The blur in pixels, the least local variance that is amplified to 1 (as a share of the image's
# mean), and the filters' bias. Drawings on a flat background have no fine texture to lose, and
# amplifying their background would only amplify noise.
PHOTOGRAPHS = (0.0, 0.05, -6.0)
DRAWINGS = (1.0, 1.0, -3.0)
OUTPUT_SPREAD = 0.01
# Few enough that a batch's activations stay in cache: eight images of 32 x 32.
BATCH_PIXELS = 8192


def random_filters(count: int, gain: float, random: np.random.Generator) -> Array:
    filters = random.standard_normal((count, FILTER_SIZE**2))
    filters -= filters.mean(axis=1, keepdims=True)
    return filters * (gain / np.linalg.norm(filters, axis=1, keepdims=True))


def has_flat_background(points: Array) -> bool:
    return bool(max(np.mean(points == points.min()), np.mean(points == points.max())) >= 0.5)


def network(points: Array, shape: tuple[int, ...], random: np.random.Generator) -> State:
    filters = random_filters(FILTERS, GAIN, random)
    output = OUTPUT_SPREAD * random.standard_normal((FILTERS, GRID, GRID))
    style = DRAWINGS if has_flat_background(points) else PHOTOGRAPHS
    return {
        "filters": filters,
        "output": output,
        "shape": np.array(shape),
        "style": np.array(style),
    }


def pooling(length: int, grid: int = GRID, width: float = 0.6) -> Array:
    """Return overlapping Gaussian windows along one axis, each ``width`` cells wide.

    The result has the shape (grid, length).
    """
    cell = length / grid
    centres = (np.arange(grid) + 0.5) * cell - 0.5
    windows = np.exp(-0.5 * ((np.arange(length) - centres[:, None]) / (width * cell)) ** 2)
    return windows / windows.sum(axis=1, keepdims=True)


def pooler(shape: Sequence[int], grid: int = GRID, width: float = 0.6) -> Callable[[Any], Any]:
    """Return a function that pools a tensor (N, filters, H * W) to (N, filters, grid, grid).

    It takes two wide products: a small one for each filter and image is mostly overhead, and a tall
    one takes four times as long.
    """
    down, across = (require_torch().from_numpy(pooling(n, grid, width)).float() for n in shape)

    def pool(active: Any) -> Any:
        narrow = across @ active.view(-1, shape[1]).T
        cells = down @ narrow.view(-1, shape[0]).T
        return cells.view(grid, grid, len(active), -1).permute(2, 3, 0, 1).contiguous()

    return pool


def normalise(images: Any, blur: float, floor: float) -> Any:
    """Blur a tensor (N, H, W), remove its local mean, and divide by the local contrast."""
    torch = require_torch()
    blurs = []
    windows = []
    for length in images.shape[1:]:
        apart = (torch.arange(length)[:, None] - torch.arange(length)).abs().to(images.dtype)
        bell = torch.exp(-0.5 * (apart / max(blur, 1e-3)) ** 2)
        near = (apart <= 2).to(images.dtype)
        blurs.append(bell / bell.sum(1, keepdim=True))
        windows.append(near / near.sum(1, keepdim=True))
    images = blurs[0] @ (images - images.mean((1, 2), keepdim=True)) @ blurs[1].T
    images = images - windows[0] @ images @ windows[1].T
    energy = windows[0] @ images.square() @ windows[1].T
    return images / (energy + floor * energy.mean((1, 2), keepdim=True) + 1e-20).sqrt()


def patches(images: Any) -> Iterator[Any]:
    """Return batches of every pixel's neighbourhood; shape (batch, FILTER_SIZE ** 2, H * W)."""
    functional = require_torch().nn.functional
    padded = functional.pad(images.float()[:, None], [FILTER_SIZE // 2] * 4, mode="replicate")
    height, width = images.shape[1:]
    shifted = padded[:, 0].unfold(1, height, 1).unfold(2, width, 1)
    batches = shifted.split(max(BATCH_PIXELS // (height * width), 1))
    return (batch.reshape(len(batch), FILTER_SIZE**2, height * width) for batch in batches)


def exp_response(filters: Any, batch: Any, bias: float) -> Any:
    """Return exp(filters @ batch + bias), as a power of 2, which takes half the time."""
    # The clamp, at about exp(±30), keeps single precision from overflowing.
    return ((filters / math.log(2)) @ batch).add_(bias / math.log(2)).clamp_(-43, 43).exp2_()


def gradients(state: State, inputs: Array) -> Array:
    """Return each image's gradient in the output weights, then in the filters."""
    network = [state[name] for name in ("shape", "style", "filters", "output")]
    return through_cache(network, partial(_gradients, state), inputs)


def _gradients(state: State, inputs: Array) -> Array:
    torch = require_torch()
    height, width = map(int, state["shape"])
    filters, output, rows, columns = (
        torch.from_numpy(values).float()
        for values in (state["filters"], state["output"], pooling(height), pooling(width))
    )
    blur, floor, bias = state["style"].tolist()
    images = normalise(torch.tensor(inputs).reshape(-1, height, width), blur, floor)
    pool = pooler((height, width))
    results = []
    for batch in patches(images):
        growth = exp_response(filters, batch, bias)
        one_more = growth + 1
        amplitude = (pool(one_more.log()) + 1e-3).sqrt()
        energy = amplitude.square().sum(1, keepdim=True)
        hidden = amplitude * energy**-0.25
        # The chain rule from the output back to the filters.
        radial = (output * amplitude).sum(1, keepdim=True) / (2 * energy)
        pooled = (output - radial * amplitude) * energy**-0.25 / (2 * amplitude)
        spread = ((rows.T @ pooled) @ columns).view_as(growth).mul_(growth.div_(one_more))
        results.append(torch.cat([hidden.flatten(1), (spread @ batch.mT).flatten(1)], dim=1))
    return torch.cat(results).double().numpy()


fit, apply = projected_gradients(network, gradients)
lipschitz_bound = no_lipschitz_bound
