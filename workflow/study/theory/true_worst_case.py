"""The problem that the paper states, against the one that it solves.

The sampled problem lets the adversary choose among a few draws of each cloud, and the stated one
among all points. In the plane, a cloud's mass on any region can be integrated on a grid. That is
approximate. Errors beyond the grid are left out, which can only lower the true worst-case error.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.risk import worst_case_probability
from sinkhorn_detector.solvers.solve import solve

from ..data import moons
from . import DRAWS
from .instances import (
    EPSILONS,
    MIDDLE_EPSILON,
    MIDDLE_RADIUS,
    MOONS_ROWS,
    RADII,
    Instance,
    two_samples,
)

Rows = Iterator[dict[str, object]]

# The grid's step is 0.4 standard deviations of the narrowest cloud, and it reaches four of the
# widest past the rows.
STEP = 0.04
REACH = 1.3
# These are tried at the middle of the paper's grid.
OTHER_DRAWS = (1, 3, 30, 100)
WORK_LIMIT = 100_000


class Plane:
    """A grid that covers the clouds of some rows."""

    def __init__(self, rows: Array) -> None:
        self.axes = [np.arange(x.min() - REACH, x.max() + REACH, STEP) for x in rows.T]
        self.nodes = np.stack(np.meshgrid(*self.axes, indexing="ij"), axis=-1).reshape(-1, 2)

    def mass(self, region: Array, rows: Array, epsilon: float) -> Array:
        """Return the mass of each row's cloud on the nodes that ``region`` marks."""
        first, second = (
            np.exp(-((axis - centres[:, None]) ** 2) / (2 * epsilon))
            for axis, centres in zip(self.axes, rows.T, strict=True)
        )
        inside = np.sum(first @ region.reshape(first.shape[1], -1) * second, axis=1)
        return np.minimum(inside / (first.sum(axis=1) * second.sum(axis=1)), 1)


def worst_case(
    plane: Plane, wrong: Array, home: Array, rows: Array, epsilon: float, radius: float
) -> tuple[float, float]:
    """Return a class's worst-case error, and the share of that worst case in ``home``."""
    errors = plane.mass(wrong, rows, epsilon)
    with np.errstate(divide="ignore"):
        value, tilted, _ = worst_case_probability(np.log(errors), radius / epsilon)
    # The adversary moves mass between a cloud's wrong and right parts, and keeps each one's shape.
    at_home = np.zeros(len(rows))
    for part, weight in ((wrong, tilted), (~wrong, 1 - tilted)):
        whole = np.maximum(plane.mass(part, rows, epsilon), np.finfo(float).tiny)
        at_home += weight * plane.mass(part & home, rows, epsilon) / whole
    return value, float(at_home.mean())


def true_error(plane: Plane, says_h2: Array, instance: Instance, radius: float) -> float:
    """Return the larger worst-case error of the detector that calls these nodes H2."""
    return max(
        worst_case(plane, wrong, wrong, rows, instance.epsilon, radius)[0]
        for wrong, rows in zip((says_h2, ~says_h2), instance.samples, strict=True)
    )


def _is_h2_likelier(nodes: Array) -> Array:
    """Return where the true density of H2 exceeds that of H1."""
    angles = np.linspace(0, np.pi, 60)
    densities = []
    for label in (0, 1):
        squares = cdist(nodes, moons.centres(angles, np.full(len(angles), label)), "sqeuclidean")
        densities.append(np.exp(-squares / (2 * moons.NOISE**2)).sum(axis=1))
    return densities[1] > densities[0]


def true_worst_case(random: np.random.Generator) -> Rows:
    """Solve moons exactly at each point of the paper's grid, and judge that detector truly."""
    samples = two_samples(moons.sampler({"test_size": 2}, []), MOONS_ROWS, random)
    plane = Plane(np.concatenate(samples))
    is_h2_likelier = _is_h2_likelier(plane.nodes)
    for epsilon in EPSILONS:
        instance = Instance.of(samples, epsilon, random)
        features = instance.feature_map.transform(plane.nodes)
        cases = [(radius, DRAWS) for radius in RADII]
        if epsilon == MIDDLE_EPSILON:
            cases += [(MIDDLE_RADIUS, draws) for draws in OTHER_DRAWS]
        for radius, draws in cases:
            problem = instance.problem(radius, random, draws)
            solution = solve(problem, "exact", work_limit=WORK_LIMIT)
            says_h2 = features @ solution.theta < 0
            first = worst_case(plane, says_h2, ~is_h2_likelier, samples[0], epsilon, radius)
            second = worst_case(plane, ~says_h2, is_h2_likelier, samples[1], epsilon, radius)
            yield {
                "epsilon": epsilon,
                "radius": radius,
                "draws": draws,
                "sampled": solution.value,
                "true": max(first[0], second[0]),
                "at_home": (first[1] + second[1]) / 2,
                "status": solution.status,
            }
