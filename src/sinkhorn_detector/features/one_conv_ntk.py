"""The neural tangent kernel of a plain network with one convolution, on the pixels as they are."""

from functools import partial

from .base import no_lipschitz_bound, projected_gradients
from .plain_convnets import gradients_of, initial_state, one_convolution

DEFAULT_SCALE = None
RAW_INPUTS = True

architecture = one_convolution
network = partial(initial_state, architecture)
gradients = partial(gradients_of, architecture)
fit, apply = projected_gradients(network, gradients)
lipschitz_bound = no_lipschitz_bound
