"""cvar's time and memory as the number of draws grows."""

import tracemalloc
from collections.abc import Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.core.problem import Problem, flat
from sinkhorn_detector.solvers.solve import solve

from ..seeds import generator
from .base import Row, median_seconds, ntk_clouds, sampler, timed, warm_up

EPSILON, BUDGETS, DRAWS = 0.05, (0.1, 10.0), 10
# Sepsis has too few septic rows for ten draws each at a million points.
MOST_SEPSIS_ROWS = 10_000


def _product_pair(problem: Problem) -> None:
    for rows in map(flat, problem.features):
        (rows @ np.ones(rows.shape[1])) @ rows


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("cvar")
    sources = [source for source in settings["sources"] if source in ("moons", "sepsis")]
    for source, points in product(sources, settings["points"]):
        n = points // (2 * DRAWS)
        n = min(n, MOST_SEPSIS_ROWS) if source == "sepsis" else n
        random = generator(settings["seed"], "cvar_scaling", source, points)
        clouds = ntk_clouds(source, sampler(source, files), n, points // (2 * n), EPSILON, random)
        for budget in BUDGETS:
            problem = Problem(clouds, EPSILON, budget * EPSILON, 0.01)
            row = timed(problem, "cvar", np.inf)
            tracemalloc.start()
            solve(problem)
            extra = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            yield {
                "source": source,
                "points": points,
                "budget": budget,
                **row,
                "pair_seconds": median_seconds(partial(_product_pair, problem))[0],
                "memory_ratio": 1 + extra / sum(features.nbytes for features in clouds),
            }
