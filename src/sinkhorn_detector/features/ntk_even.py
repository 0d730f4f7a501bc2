"""The neural tangent kernel without its linear part. This map is our addition to the paper.

A sigmoid is 1/2 plus an odd function, and the 1/2 gives the NTK a linear kernel. Where two classes
have the same mean and differ in how their columns go together, that kernel is only noise. Leaving
the 1/2 out gives the NTK of the even activation softplus(z) - z/2:

    k(x, y) = mean_h g(<w_h, x> + b_h) g(<w_h, y> + b_h) (<x, y> + 1),  g(z) = sigmoid(z) - 1/2.
"""

import numpy as np

from ..arrays import Array
from . import ntk
from .base import State

DEFAULT_SCALE = 3.0
# Within a mode, such rows differ mostly by noise, which its landmarks are better without.
STAND_IN_WIDTH = 0.55
apply = ntk.apply
combination = ntk.combination
lipschitz_bound = ntk.lipschitz_bound


def fit(points: Array, draws: Array, size: int, random: np.random.Generator) -> State:
    return ntk.fit(points, draws, size, random, even=True)
