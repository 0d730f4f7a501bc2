"""The paper's Propositions 1, 4 and 5 and its expansion in the radius, from closed forms."""

from collections.abc import Iterator

import numpy as np
from scipy.special import log_ndtr

from sinkhorn_detector.core.risk import worst_case_probability
from sinkhorn_detector.features import fourier, gaussian

Rows = Iterator[dict[str, object]]


def random_features(random: np.random.Generator) -> Rows:
    """Measure Proposition 1.

    It bounds the L2 error with which D random features match a function in the kernel's space.
    """
    centres = random.standard_normal((8, 3))
    weights = random.standard_normal(8)
    points = random.standard_normal((500, 3))
    truth = np.exp(gaussian.log_kernel(points, centres)) @ weights
    for size in (10, 30, 100, 300, 1000, 3000):
        state = fourier.fit(points, points, size, random)
        fitted = fourier.apply(state, points) @ (weights @ fourier.apply(state, centres))
        yield {"x": size, "y": np.sqrt(np.mean((fitted - truth) ** 2) / np.mean(truth**2))}


def variance_expansion(random: np.random.Generator) -> Rows:
    """Measure Proposition 4: what is left of a half-space's worst-case error after each term."""
    log_rates = log_ndtr(-random.normal(1.0, 0.7, 20))
    rates = np.exp(log_rates)
    for budget in np.geomspace(1e-6, 0.1, 11):
        excess = worst_case_probability(log_rates, budget).value - rates.mean()
        remainder = abs(excess - np.sqrt(2 * budget * np.mean(rates * (1 - rates))))
        yield {"x": budget, "y": excess, "series": "after the mean"}
        yield {"x": budget, "y": remainder, "series": "after the variance term"}


def wasserstein_limit(random: np.random.Generator) -> Rows:
    """Measure Proposition 5: the distance from the Wasserstein worst case.

    That worst case moves the cheapest samples into a half-space until the radius is spent.
    """
    distances = np.sort(np.abs(random.normal(1.0, 0.4, 20)))
    radius = 0.05
    spent = np.append(0, np.cumsum(distances**2 / 2)) / len(distances)
    limit = np.interp(radius, spent, np.linspace(0, 1, len(spent)))
    for ratio in 10.0 ** np.arange(-9, 0):
        log_rates = log_ndtr(-distances / np.sqrt(ratio * radius))
        yield {"x": ratio, "y": abs(worst_case_probability(log_rates, 1 / ratio).value - limit)}


def radius_expansion(random: np.random.Generator) -> Rows:
    """Measure by how much a half-space's worst-case error exceeds its error on a large sample.

    The radii are n to the powers -1 to -0.6, and epsilon is far smaller, as the paper assumes.
    """
    clearances = random.normal(1.0, 1.0, 20_000)
    for radius in float(len(clearances)) ** np.linspace(-1, -0.6, 5):
        epsilon = 1e-4 * radius
        worst = worst_case_probability(log_ndtr(-clearances / epsilon**0.5), radius / epsilon)
        yield {"x": radius, "y": worst.value - np.mean(clearances < 0)}
