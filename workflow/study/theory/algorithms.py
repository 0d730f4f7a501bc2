"""The times of the paper's own algorithms, each pair back to back on the same problem."""

import math
import time
from collections.abc import Iterator
from functools import cache

import numpy as np

from sinkhorn_detector.core.problem import Problem, Solution
from sinkhorn_detector.solvers.base import Clock
from sinkhorn_detector.solvers.solve import conclude, load_solver, solve

from ..data import hdgm, moons
from . import PRINTED_SECONDS
from .instances import MIDDLE_EPSILON, MIDDLE_RADIUS, MOONS_ROWS, Instance, two_samples

Rows = Iterator[dict[str, object]]

# The paper does not say which point of its grid Figure 1 has. Of three that we tried on other
# seeds, its exact algorithm was quickest at this one.
KINDEST_EPSILON, KINDEST_RADIUS = 0.01, 0.1
# The first-order method reaches about this precision, so the other is asked for no more.
PRECISION = 0.01


class Stopwatch(Clock):
    """A clock of processor time, which stops a solver once its value is good enough.

    Its only limit is the time that the paper prints.
    """

    def __init__(self, good_enough: float = -math.inf) -> None:
        super().__init__()
        self._good_enough = good_enough
        self._started = time.process_time()
        self._is_done = False

    @property
    def seconds(self) -> float:
        return time.process_time() - self._started

    @property
    def remaining(self) -> float:
        return 0.0 if self._is_done else max(PRINTED_SECONDS - self.seconds, 0.0)

    def report(self, lower: float, upper: float) -> None:
        self._is_done |= upper <= self._good_enough


@cache
def _warm_up(solver: str) -> None:
    """Pay for the solver's lazy imports."""
    clouds = [[[1.0]], [[1.0]], [[1.0]], [[-0.2]]], [[[-1.0]]]
    solve(Problem(clouds, 0.1, 0.1), solver)


def timed(problem: Problem, solver: str, good_enough: float = -math.inf) -> tuple[float, Solution]:
    _warm_up(solver)
    clock = Stopwatch(good_enough)
    outcome = load_solver(solver).run(problem, clock)
    return clock.seconds, conclude(problem, solver, outcome, Clock())


def _moons(random: np.random.Generator) -> Problem:
    samples = two_samples(moons.sampler({"test_size": 2}, []), MOONS_ROWS, random)
    return Instance.of(samples, KINDEST_EPSILON, random).problem(KINDEST_RADIUS, random)


def first_order(random: np.random.Generator) -> Rows:
    """Time Algorithms 1 and 2 against interior-point steps, until each is near the optimum."""
    problem = _moons(random)
    good_enough = solve(problem, "cvar").value + PRECISION
    for solver in ("cvar-sgd", "cvar-conic"):
        seconds, solution = timed(problem, solver, good_enough)
        yield {"series": solver, "y": seconds, "is_near": solution.value <= good_enough}


def exact_on_hdgm(random: np.random.Generator) -> Rows:
    """Time the outer approximation against Algorithms 1 and 2, at each size of Figure 2."""
    for per_class in range(1, 11):
        samples = two_samples(hdgm.sampler({"test_size": 2}, []), 2 * per_class, random)
        instance = Instance.of(samples, MIDDLE_EPSILON, random, "ntk-plain")
        problem = instance.problem(MIDDLE_RADIUS, random)
        for solver in ("exact-oa", "cvar-sgd"):
            yield {"x": per_class, "series": solver, "y": timed(problem, solver)[0]}


def exact_on_moons(random: np.random.Generator) -> Rows:
    """Give the outer approximation the problem of Figure 1, and the time that the paper took."""
    seconds, solution = timed(_moons(random), "exact-oa")
    is_proven = solution.status == "optimal"
    gap = 0.0 if is_proven else solution.value - solution.lower_bound
    yield {"y": seconds, "is_proven": is_proven, "gap": gap}
