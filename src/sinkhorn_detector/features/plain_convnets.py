"""Two plain readings of the paper's "two-layer convolutional network", and their gradients."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..arrays import Array
from .base import State, require_torch
from .caching import through_cache

# Few enough images that their activations stay in cache.
BATCH = 32


def one_convolution(height: int, width: int) -> Any:
    """Two layers in all: a convolution, and a linear output."""
    nn = require_torch().nn
    return nn.Sequential(
        nn.Conv2d(1, 16, 3, padding=1),
        nn.Softplus(),
        nn.Flatten(),
        nn.Linear(16 * height * width, 1),
    )


def two_convolutions(height: int, width: int) -> Any:
    """Two convolutional layers, each with max pooling, and a linear output."""
    nn = require_torch().nn
    return nn.Sequential(
        nn.Conv2d(1, 16, 3, padding=1),
        nn.Softplus(),
        nn.MaxPool2d(2, ceil_mode=True),
        nn.Conv2d(16, 32, 3, padding=1),
        nn.Softplus(),
        nn.MaxPool2d(2, ceil_mode=True),
        nn.Flatten(),
        nn.Linear(32 * math.ceil(height / 4) * math.ceil(width / 4), 1),
    )


Architecture = Callable[[int, int], Any]


def initial_state(
    architecture: Architecture, points: Array, shape: tuple[int, ...], random: np.random.Generator
) -> State:
    """Return He's initialisation: normal weights of variance 2 / fan-in, and biases of 0."""
    parts = [
        random.normal(0, (2 / x[0].numel()) ** 0.5, x.numel()) if x.ndim > 1 else np.zeros(len(x))
        for x in architecture(*shape).parameters()
    ]
    return {"shape": np.array(shape), "parameters": np.concatenate(parts)}


def built(architecture: Architecture, state: State) -> Any:
    torch = require_torch()
    network = architecture(*state["shape"].tolist())
    values = torch.tensor(state["parameters"], dtype=torch.float32)
    torch.nn.utils.vector_to_parameters(values, network.parameters())
    # This order of a tensor's axes makes pooling several times as fast.
    return network.to(memory_format=torch.channels_last)


def as_images(state: State, rows: Array) -> Any:
    torch = require_torch()
    return torch.tensor(rows, dtype=torch.float32).reshape(-1, 1, *state["shape"].tolist())


def gradients_of(architecture: Architecture, state: State, inputs: Array) -> Array:
    """Return the gradient of each image's output in all of the network's parameters."""
    arrays = [state["shape"], state["parameters"]]
    return through_cache(arrays, partial(_gradients, architecture, state), inputs)


def _gradients(architecture: Architecture, state: State, inputs: Array) -> Array:
    torch = require_torch()
    network = built(architecture, state)
    parameters = {name: x.detach() for name, x in network.named_parameters()}

    def output(parameters: dict[str, Any], image: Any) -> Any:
        return torch.func.functional_call(network, parameters, image[None]).sum()

    for_each_image = torch.func.vmap(torch.func.grad(output), in_dims=(None, 0))
    batches = (for_each_image(parameters, x) for x in as_images(state, inputs).split(BATCH))
    rows = [torch.cat([part.flatten(1) for part in batch.values()], dim=1) for batch in batches]
    return torch.cat(rows).double().numpy()
