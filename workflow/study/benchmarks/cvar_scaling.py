"""cvar's time and memory as the number of draws grows."""

import tracemalloc
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.problem import Problem, VacuousWarning, flat
from sinkhorn_detector.solvers.solve import solve

from ..seeds import generator
from .base import Row, median_seconds, ntk_clouds, sampler, timed, warm_up

EPSILON = 0.05
BUDGETS = (0.1, 10.0)
DRAWS = 10
# Sepsis has too few septic rows for ten draws each at a million points.
MOST_SEPSIS_ROWS = 10_000


def _product_pair(problem: Problem) -> None:
    for rows in map(flat, problem.features):
        (rows @ np.ones(rows.shape[1])) @ rows


def _problems(clouds: list[Array], with_corners: bool) -> Iterator[tuple[str, Problem]]:
    for budget in BUDGETS:
        yield f"radius/ε = {budget:g}", Problem(clouds, EPSILON, budget * EPSILON, 0.01)
    if with_corners:
        radius = BUDGETS[0] * EPSILON
        (first, second) = clouds
        gap = flat(first).mean(axis=0) - flat(second).mean(axis=0)
        yield "optimum 1", Problem(clouds, EPSILON, radius, 0.49 * float(np.linalg.norm(gap)))
        yield "optimum 0", Problem((first + 4 * gap, second - 4 * gap), EPSILON, radius, 0.01)
        # Without the constant feature, H2's lead cannot be traded for H1's errors.
        uneven = first[..., :-1], second[..., :-1] - 20 * flat(first).mean(axis=0)[:-1]
        yield "one class sets the optimum", Problem(uneven, EPSILON, radius, 0.01)


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("cvar")
    sources = [source for source in settings["sources"] if source in ("moons", "sepsis")]
    for source, points in product(sources, settings["points"]):
        n = points // (2 * DRAWS)
        n = min(n, MOST_SEPSIS_ROWS) if source == "sepsis" else n
        random = generator(settings["seed"], "cvar_scaling", source, points)
        clouds = ntk_clouds(source, sampler(source, files), n, points // (2 * n), EPSILON, random)
        for kind, problem in _problems(clouds, source == sources[0]):
            row = timed(problem, "cvar", np.inf)
            tracemalloc.start()
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", VacuousWarning)
                solve(problem)
            extra = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            yield {
                "source": source,
                "points": points,
                "kind": kind,
                "budget": problem.radius[0] / EPSILON,
                **row,
                "pair_seconds": median_seconds(partial(_product_pair, problem))[0],
                "memory_ratio": 1 + extra / sum(features.nbytes for features in clouds),
            }
