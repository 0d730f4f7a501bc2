"""exact against exact-oa and SCIP on the paper's grid, then at and beyond its reach."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from sinkhorn_detector.core.problem import Problem
from sinkhorn_detector.core.risk import exact_objective
from sinkhorn_detector.solvers.solve import solve

from ..seeds import generator
from .base import Row, ntk_clouds, sampler, timed, warm_up
from .scip import solve_big_m, solve_by_draws

GRID = list(product((0.01, 0.05, 0.1), (0.1, 0.5, 1.0)))
# (n, m, epsilon, radius)
REACH = [(n, m, epsilon, 0.5) for n, m in ((50, 10), (20, 50)) for epsilon in (0.01, 0.05, 0.1)]
BEYOND = [(100, 10, 0.05, 0.5), (200, 10, 0.05, 0.5), (500, 10, 0.05, 0.5)]
SMALL_RADII = [(20, 10, 0.05, radius) for radius in (0.002, 0.005, 0.02)]
# Small radii get this many times the limit.
SMALL_RADIUS_LIMITS = 6


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("exact", "exact-oa")
    draw = sampler("moons", files)
    groups = {
        "grid": [(20, 10, *point) for point in GRID],
        "reach": REACH,
        "beyond": BEYOND,
        "small radius": SMALL_RADII,
    }
    for group, instances in groups.items():
        limit = settings["exact_limit"] * (SMALL_RADIUS_LIMITS if group == "small radius" else 1)
        for (n, m, epsilon, radius), seed in product(instances, range(settings["seeds"])):
            random = generator(settings["seed"], "exact_speed", n, m, epsilon, radius, seed)
            problem = Problem(
                ntk_clouds("moons", draw, n, m, epsilon, random), epsilon, radius, 0.01
            )
            names = {
                "group": group,
                "n": n,
                "m": m,
                "epsilon": epsilon,
                "radius": radius,
                "seed": seed,
            }
            risk = exact_objective(problem, solve(problem, "cvar").theta)
            yield {**names, **timed(problem, "exact", limit), "cvar_risk": risk}
            if group == "grid":
                yield {**names, **timed(problem, "exact-oa", limit)}
                yield {**names, **timed(problem, "scip", limit, solve_big_m)}
            elif group == "small radius":
                yield {**names, **timed(problem, "scip", limit, solve_by_draws)}
