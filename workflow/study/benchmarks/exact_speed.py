"""exact against exact-oa and SCIP on the paper's grid, then at and beyond its reach."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

from sinkhorn_detector.core.problem import Problem
from sinkhorn_detector.core.risk import exact_objective
from sinkhorn_detector.solvers.solve import solve

from ..data.base import Sampler, TrainAndTest
from ..seeds import generator
from .base import Row, ntk_clouds, sampler, timed, warm_up
from .scip import solve_big_m, solve_by_draws

GRID = list(product((0.01, 0.05, 0.1), (0.1, 0.5, 1.0)))
# (n, m, epsilon, radius)
REACH = [(n, m, epsilon, 0.5) for n, m in ((50, 10), (20, 50)) for epsilon in (0.01, 0.05, 0.1)]
BEYOND = [(100, 10, 0.05, 0.5), (200, 10, 0.05, 0.5), (500, 10, 0.05, 0.5)]
# Radius over epsilon, at which the adversary cannot take the worst draw of every cloud.
SMALL_BUDGETS = (0.02, 0.2)
SMALL_RADII = [(20, 10, e, round(e * r, 6)) for e in (0.01, 0.05) for r in SMALL_BUDGETS]
# Their gaps differ much between samples, so they get this many times the seeds.
SMALL_RADIUS_SEEDS = 3


def _circles(size: int, random: np.random.Generator) -> TrainAndTest:
    """Draw two noisy rings, one inside the other."""
    labels = np.arange(size) % 2
    angles = random.uniform(0, 2 * np.pi, size)
    rows = np.where(labels, 0.4, 1.0)[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    rows += 0.2 * random.standard_normal(rows.shape)
    return TrainAndTest(rows, labels, rows[:0], labels[:0])


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("exact", "exact-oa")
    samplers = {"moons": sampler("moons", files), "circles": _circles}
    groups = {"grid": [(20, 10, *point) for point in GRID], "reach": REACH, "beyond": BEYOND}
    for group, sizes in groups.items():
        for size, seed in product(sizes, range(settings["seeds"])):
            yield from _rows(settings, group, "moons", samplers["moons"], size, seed)
    seeds = range(SMALL_RADIUS_SEEDS * settings["seeds"])
    for (shape, draw), size, seed in product(samplers.items(), SMALL_RADII, seeds):
        yield from _rows(settings, "small radius", shape, draw, size, seed)


def _rows(
    settings: dict[str, Any], group: str, shape: str, draw: Sampler, size: tuple, seed: int
) -> Iterator[Row]:
    n, m, epsilon, radius = size
    limit = settings["exact_limit"]
    random = generator(settings["seed"], "exact_speed", n, m, epsilon, radius, seed)
    problem = Problem(ntk_clouds(shape, draw, n, m, epsilon, random), epsilon, radius, 0.01)
    names = {"group": group, "shape": shape, "n": n, "m": m}
    names |= {"epsilon": epsilon, "radius": radius, "seed": seed}
    risk = exact_objective(problem, solve(problem, "cvar").theta)
    yield {**names, **timed(problem, "exact", limit), "cvar_risk": risk}
    if group == "grid":
        yield {**names, **timed(problem, "exact-oa", limit)}
        yield {**names, **timed(problem, "scip", limit, solve_big_m)}
    elif group == "small radius" and seed == 0:
        yield {**names, **timed(problem, "scip", limit, solve_by_draws)}
