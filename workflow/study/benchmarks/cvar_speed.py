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

from ..data.base import Sampler
from ..methods import auto
from ..seeds import generator
from ..training import training_sample
from .base import Row, ntk_clouds, sampler, timed, training_rows, warm_up

EPSILON = 0.05
BUDGETS = (0.1, 10.0)
# The corners of the paper's grid, and the training rows and margins that config.yaml has for it.
GRID_POINTS = ((0.01, 1.0), (0.1, 0.1))
STUDY = {"moons": (20, 0.01), "hdgm": (10, 0.05), "mnist": (25, 0.05), "sepsis": (25, 0.01)}
DEFAULT_ROWS = (25, 200)


def _margin(clouds: list[Array], radius: float) -> float:
    """Return a margin at which the optimum is neither 0 nor 1, since either is settled in one step.

    It is 0.01 if that will do, and otherwise just above the widest separating one.
    """
    problem = Problem(clouds, EPSILON, radius, 0.01)
    if (theta := separator(problem, Clock())) is None:
        return 0.01
    points = signed_points(problem)
    low = float((points @ theta).min())
    high = float(np.mean(points @ mean_difference(problem)))
    margin = low + (high - low) / 4
    for _ in range(8):
        if solve(Problem(clouds, EPSILON, radius, margin)).value < 0.95:
            break
        margin = (low + margin) / 2
    return margin


def _default_problem(draw: Sampler, n: int, random: np.random.Generator) -> Problem:
    """Return what a default fit poses, with fresh draws."""
    training = training_sample(*training_rows(draw, n, random), scaling="raw")
    model = auto.fit(training, {}, np.random.default_rng(0)).inner
    detector = model.detector
    clouds = [
        detector.feature_map.clouds(rows, epsilon, model.chosen["draws"], random)
        for rows, epsilon in zip(detector.samples, detector.epsilon, strict=True)
    ]
    return Problem(clouds, detector.epsilon, detector.radius, model.chosen["margin"])


def _problems(
    settings: dict[str, Any], source: str, draw: Sampler, random: np.random.Generator
) -> Iterator[tuple[str, Problem]]:
    for n in DEFAULT_ROWS:
        yield "default fit", _default_problem(draw, n, random)
    n, margin = STUDY[source]
    for epsilon, radius in GRID_POINTS:
        clouds = ntk_clouds(source, draw, n, 10, epsilon, random)
        yield "paper's grid", Problem(clouds, epsilon, radius, margin)
    for (n, m), budget in product(settings["cvar_sizes"], BUDGETS):
        clouds = ntk_clouds(source, draw, n, m, EPSILON, random)
        radius = budget * EPSILON
        yield "made inseparable", Problem(clouds, EPSILON, radius, _margin(clouds, radius))


def run(settings: dict[str, Any], files: dict[str, list[str]]) -> Iterator[Row]:
    warm_up("cvar", "cvar-conic")
    for source, seed in product(settings["sources"], range(settings["seeds"])):
        random = generator(settings["seed"], "cvar_speed", source, seed)
        problems = _problems(settings, source, sampler(source, files), random)
        for number, (group, problem) in enumerate(problems):
            n, m, _ = problem.features[0].shape
            names = {
                "group": group,
                "source": source,
                "seed": seed,
                "instance": number,
                "n": n,
                "m": m,
            }
            facts = {"budget": problem.radius[0] / problem.epsilon[0], "margin": problem.margin}
            for solver in ("cvar", "cvar-conic"):
                yield {**names, **facts, **timed(problem, solver, settings["conic_limit"])}
