"""The neural tangent kernel of a plain network with two convolutions, on the pixels as they are."""

from functools import partial

from .base import no_lipschitz_bound, projected_gradients
from .plain_convnets import gradients_of, initial_state, two_convolutions

DEFAULT_SCALE = None
RAW_INPUTS = True

architecture = two_convolutions
network = partial(initial_state, architecture)
gradients = partial(gradients_of, architecture)
fit, apply = projected_gradients(network, gradients)
lipschitz_bound = no_lipschitz_bound
