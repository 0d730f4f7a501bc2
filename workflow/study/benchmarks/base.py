"""Instances, and one way of timing every solver."""

import statistics
import time
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.problem import Problem, Solution, VacuousWarning
from sinkhorn_detector.features.feature_map import fit_feature_map
from sinkhorn_detector.fitting.filling import fill_values, filled
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.solve import solve

from ..data.base import Sampler
from ..machine import machine

Row = dict[str, Any]
# A solve shorter than this is repeated, and the median taken.
SHORT_SECONDS = 0.3
REPEATS = 5


def sampler(source: str, files: dict[str, list[str]]) -> Sampler:
    module = import_module(f"study.data.{source}")
    return module.sampler({"test_size": 2, "classes": ["1", "2"]}, files.get(source, []))


def training_rows(draw: Sampler, n: int, random: np.random.Generator) -> tuple[Array, Array]:
    sample = draw(2 * n, random)
    return filled(sample.rows.astype(float), fill_values(sample.rows)), sample.labels


def ntk_clouds(
    source: str, draw: Sampler, n: int, m: int, epsilon: float, random: np.random.Generator
) -> list[Array]:
    rows, labels = training_rows(draw, n, random)
    if source == "sepsis":
        rows = (rows - rows.mean(axis=0)) / (rows.std(axis=0) + 1e-12)
    elif source == "mnist":
        rows = rows / np.sqrt(rows.var(axis=0).mean())
    samples = by_class(rows, labels)
    shape = (28, 28) if source == "mnist" else None
    feature_map = fit_feature_map("ntk", samples, (epsilon, epsilon), random, image_shape=shape)
    return [feature_map.clouds(x, epsilon, m, random) for x in samples]


def median_seconds(action: Callable[[], Any]) -> tuple[float, Any]:
    seconds: list[float] = []
    while not seconds or (seconds[0] < SHORT_SECONDS and len(seconds) < REPEATS):
        start = time.perf_counter()
        result = action()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def timed(problem: Problem, solver: str, limit: float, run: Callable[..., Solution] = solve) -> Row:
    """Time a solver.

    One that hits its limit counts as that limit, and ``wall_seconds`` is what it took.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VacuousWarning)
        seconds, solution = median_seconds(lambda: run(problem, solver, limit))
    return {
        "solver": solver,
        "seconds": min(seconds, limit),
        "wall_seconds": seconds,
        "status": solution.status,
        "value": solution.value,
        "lower_bound": solution.lower_bound,
        "processor": machine()["processor"],
    }


def warm_up(*solvers: str) -> None:
    problem = Problem(([[[1.0], [2.0]], [[-0.2], [1.0]]], [[[-1.0], [-3.0]]]), 1.0, 0.1)
    for solver in solvers:
        solve(problem, solver)
