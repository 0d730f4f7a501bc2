"""The neural tangent kernel as Cheng and Xie have it: on the rows as they are, with biases of 0."""

from functools import partial

from . import ntk

DEFAULT_SCALE = None
STAND_IN_WIDTH = 1.0
RAW_INPUTS = True

fit = partial(ntk.fit, bias_spread=0.0)
apply = ntk.apply
combination = ntk.combination
lipschitz_bound = ntk.lipschitz_bound
