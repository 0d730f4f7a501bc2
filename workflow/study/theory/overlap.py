"""The radius from which no detector can beat a coin.

Couple the rows of the two classes, and centre a cloud on the midpoint of each pair (x, x'). Moving
a cloud of either class there costs |x - x'|^2 / 8, whatever epsilon is. Under the best coupling,
that averages W_2^2 / 8. From this radius on, one distribution lies in both balls, and on it any
detector's two errors add up to 1.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array

# Larger classes are coupled in blocks of about this many rows.
BLOCK_ROWS = 100


class Overlap(NamedTuple):
    radius: float
    # If not, the balls overlap from this radius on all the same, and may do so sooner.
    is_exact: bool


def overlap(first: Array, second: Array) -> Overlap:
    """Return W_2^2 / 8 for two samples, or an upper bound on it for large ones."""
    blocks = math.ceil(max(len(first), len(second)) / BLOCK_ROWS)
    costs = [
        _transport(*_block(first, number, blocks), *_block(second, number, blocks))
        for number in range(blocks)
    ]
    return Overlap(float(np.mean(costs)) / 8, blocks == 1)


def _block(rows: Array, number: int, blocks: int) -> tuple[Array, Array]:
    """Return the rows of one of so many equal parts of a sample's mass, and their shares of it."""
    edges = np.clip(np.arange(len(rows) + 1) * blocks / len(rows), number, number + 1)
    masses = np.diff(edges)
    return rows[masses > 0], masses[masses > 0]


def _transport(first: Array, first_masses: Array, second: Array, second_masses: Array) -> float:
    costs = cdist(first, second, "sqeuclidean")
    scale = costs.max() or 1.0
    sent = sparse.kron(sparse.eye(len(first)), np.ones((1, len(second))))
    received = sparse.kron(np.ones((1, len(first))), sparse.eye(len(second)))
    masses = np.concatenate([first_masses, second_masses])
    return (
        scale
        * linprog(costs.ravel() / scale, A_eq=sparse.vstack([sent, received]), b_eq=masses).fun
    )
