"""The paper's Proposition 3 and Remark 2, measured with the solvers."""

import warnings
from collections.abc import Iterator

import numpy as np
from scipy.optimize import brentq
from scipy.special import log_ndtr

from sinkhorn_detector.core.problem import Problem, VacuousWarning
from sinkhorn_detector.core.risk import worst_case_probability
from sinkhorn_detector.features.feature_map import fit_feature_map
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.solve import solve

from ..data import moons

Rows = Iterator[dict[str, object]]


def sampled_optimum(random: np.random.Generator) -> Rows:
    """Measure Proposition 3 on a line, with the features (x, 1).

    There the true optimum is the root of one equation.
    """
    samples = [np.array([0.6, 1.4]), np.array([-0.5, -1.1])]
    epsilon = 0.25
    budget = 0.1
    margin = 1e-3

    def risks(cut: float) -> list[float]:
        gap = margin * np.hypot(1, cut)
        clearances = (samples[0] - cut - gap, cut - samples[1] - gap)
        return [
            worst_case_probability(log_ndtr(-c / epsilon**0.5), budget).value for c in clearances
        ]

    truth = max(risks(brentq(lambda cut: np.diff(risks(cut))[0], -1, 1)))
    for draws in (2, 4, 8, 16, 32, 64, 128):
        lines = [x[:, None] + epsilon**0.5 * random.standard_normal((2, draws)) for x in samples]
        clouds = [np.stack([line, np.ones_like(line)], axis=2) for line in lines]
        solution = solve(Problem(clouds, epsilon, budget * epsilon, margin), "exact")
        yield {"x": draws, "y": solution.value, "truth": truth, "status": solution.status}


def relaxations(random: np.random.Generator) -> Rows:
    """Measure Remark 2: the three optimal values on a small moons problem."""
    sample = moons.sampler({"test_size": 2}, [])(20, random)
    samples = by_class(sample.rows, sample.labels)
    epsilon = 0.05
    feature_map = fit_feature_map("gaussian", samples, (epsilon, epsilon), random)
    clouds = [feature_map.clouds(x, epsilon, 3, random) for x in samples]
    for budget in (0.01, 0.03, 0.1, 0.3, 1.0, 3.0):
        for method in ("exact", "cvar", "hinge"):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", VacuousWarning)
                solution = solve(Problem(clouds, epsilon, budget * epsilon, 0.05), method)
            yield {"x": budget, "y": solution.value, "series": method, "status": solution.status}
