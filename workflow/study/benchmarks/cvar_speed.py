"""cvar against cvar-conic, both to a proven gap of 1e-4."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.problem import Problem, signed_points
from sinkhorn_detector.solvers.base import Clock, mean_difference
from sinkhorn_detector.solvers.hull import separator
from sinkhorn_detector.solvers.solve import solve

from ..seeds import generator
from .base import Row, ntk_clouds, sampler, timed, warm_up

EPSILON, BUDGETS = 0.05, (0.1, 10.0)


def _margin(clouds: list[Array], radius: float) -> float:
    """A margin at which the optimum is neither 0 nor 1, since either is settled in one step.

    It is 0.01 if that will do, and otherwise just above the widest separating one.
    """
    problem = Problem(clouds, EPSILON, radius, 0.01)
    if (theta := separator(problem, Clock())) is None:
        return 0.01
    points = signed_points(problem)
    low, high = float((points @ theta).min()), float(np.mean(points @ mean_difference(problem)))
    margin = low + (high - low) / 4
    for _ in range(8):
        if solve(Problem(clouds, EPSILON, radius, margin)).value < 0.95:
            break
        margin = (low + margin) / 2
    return margin


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("cvar", "cvar-conic")
    for source in settings["sources"]:
        draw = sampler(source, files)
        for (n, m), budget, seed in product(
            settings["cvar_sizes"], BUDGETS, range(settings["seeds"])
        ):
            random = generator(settings["seed"], "cvar_speed", source, n, m, budget, seed)
            clouds = ntk_clouds(source, draw, n, m, EPSILON, random)
            margin = _margin(clouds, budget * EPSILON)
            problem = Problem(clouds, EPSILON, budget * EPSILON, margin)
            names = {"source": source, "n": n, "m": m, "budget": budget, "seed": seed}
            for solver in ("cvar", "cvar-conic"):
                yield {**names, "margin": margin, **timed(problem, solver, settings["conic_limit"])}
