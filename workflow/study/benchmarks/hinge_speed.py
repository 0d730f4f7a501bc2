"""hinge against its interior-point method alone, both to the same proven gap."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.core.problem import Problem, Solution, dimension
from sinkhorn_detector.solvers.base import Outcome
from sinkhorn_detector.solvers.convex.hinge import follow_path
from sinkhorn_detector.solvers.solve import conclude, solve, start_clock

from ..seeds import generator
from .base import Row, ntk_clouds, sampler, timed, warm_up
from .cvar_speed import GRID_POINTS, STUDY


def _without_planes(problem: Problem, solver: str, limit: float) -> Solution:
    clock = start_clock("hinge", limit)
    outcome = follow_path(problem, clock, Outcome(np.zeros(dimension(problem)), 0.0), np.inf)
    return conclude(problem, "hinge", outcome, clock)


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("hinge")
    solvers: dict[str, Callable[..., Solution]] = {
        "hinge": solve,
        "interior-point": _without_planes,
    }
    for source, seed in product(settings["sources"], range(settings["seeds"])):
        random = generator(settings["seed"], "hinge_speed", source, seed)
        draw = sampler(source, files)
        rows, margin = STUDY[source]
        for n, (epsilon, radius) in product((rows, 10 * rows), GRID_POINTS):
            clouds = ntk_clouds(source, draw, n, 10, epsilon, random)
            problem = Problem(clouds, epsilon, radius, margin)
            names = {"source": source, "seed": seed, "n": n, "epsilon": epsilon, "radius": radius}
            for solver, function in solvers.items():
                yield names | timed(problem, solver, settings["conic_limit"], function)
