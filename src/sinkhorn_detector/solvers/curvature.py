"""The Newton matrix of one hypothesis' worst-case loss, after eliminating everything that there
is one of per draw or per cloud. What is left has D + 2 variables: (w, offset b, temperature a).
"""

from typing import NamedTuple

import numpy as np

from ..problem import Array, flat

# Rows handled at once: the scaled copy then stays in cache.
CHUNK_ROWS = 2048


class Coupling(NamedTuple):
    """Per-draw second derivatives in the margin ``u - b`` and in the cloud's level."""

    margin: Array
    cross: Array
    level: Array
    log_weight: Array


def cloud_gradients(clouds: Array, sign: float, coupling: Coupling) -> Array:
    """How each cloud's total weight moves with (w, b, a); shape (n, D + 2)."""
    n, m, size = clouds.shape
    ones = np.ones(m)
    gradients = np.empty((n, size + 2))
    gradients[:, :size] = np.matmul((sign * coupling.cross)[:, None, :], clouds)[:, 0]
    gradients[:, size] = coupling.cross @ -ones
    gradients[:, size + 1] = (coupling.level * coupling.log_weight) @ ones
    return gradients


def reduced_hessian(clouds: Array, sign: float, coupling: Coupling) -> tuple[Array, Array]:
    """The Schur complement over the cloud levels, and its column for the total weight."""
    n, m, size = clouds.shape
    hessian, column = np.zeros((size + 2, size + 2)), np.zeros(size + 2)
    step = max(CHUNK_ROWS // m, 1)
    for start in range(0, n, step):
        part = slice(start, start + step)
        local = Coupling(*(values[part] for values in coupling))
        margin, cross, level, log_weight = (values.ravel() for values in local)
        points = flat(clouds[part])
        scaled = points * np.sqrt(margin)[:, None]
        hessian[:size, :size] += scaled.T @ scaled
        border = np.array([-margin, cross * log_weight])
        block = sign * (border @ points)
        hessian[size:, :size] += block
        hessian[:size, size:] += block.T
        offset, mixed = -border.sum(axis=1)
        hessian[size:, size:] += [[offset, mixed], [mixed, (level * log_weight) @ log_weight]]
        root = 1 / np.sqrt(local.level @ np.ones(m))
        gradients = cloud_gradients(clouds[part], sign, local)
        gradients *= root[:, None]
        hessian -= gradients.T @ gradients
        column += root @ gradients
    return hessian, column / n
