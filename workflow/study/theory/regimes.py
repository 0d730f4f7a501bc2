"""Where the ball matters: cvar over epsilon and the radius, on moons and on a real table.

At one epsilon, all radii have the same rows, features and draws, so their differences are paired.
"""

import warnings
from collections.abc import Iterator

import numpy as np

from sinkhorn_detector.core.problem import Problem, VacuousWarning
from sinkhorn_detector.core.risk import exact_objective
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.solve import solve

from ..data import bundled, moons
from ..data.base import TrainAndTest, split_pool
from ..rates import error_rates
from ..training import training_sample
from .instances import MARGIN, MOONS_ROWS, Instance
from .overlap import overlap
from .true_worst_case import Plane, true_error

Rows = Iterator[dict[str, object]]

MOONS_EPSILONS = (0.003, 0.01, 0.05, 0.1)
MOONS_RADII = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.5, 1.0)
# The table's columns are standardised, and its radii are shares of the one at which balls overlap.
TABLE_EPSILONS = (0.01, 0.1, 0.3, 1.0, 3.0)
TABLE_SHARES = (0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)


def regimes(random: np.random.Generator) -> Rows:
    sample = moons.sampler({"test_size": 2000}, [])(MOONS_ROWS, random)
    for row in _swept(sample, MOONS_EPSILONS, MOONS_RADII, random, Plane(sample.rows)):
        yield {"dataset": "moons"} | row

    sample = split_pool(bundled.pool({"source": "breast_cancer"}, []), None)(MOONS_ROWS, random)
    training = training_sample(sample.rows, sample.labels, scaling="columns")
    sample = sample._replace(rows=training.rows, test_rows=training.prepare(sample.test_rows))
    for row in _swept(sample, TABLE_EPSILONS, TABLE_SHARES, random, None):
        yield {"dataset": "breast_cancer"} | row


def _swept(
    sample: TrainAndTest,
    epsilons: tuple[float, ...],
    radii: tuple[float, ...],
    random: np.random.Generator,
    plane: Plane | None,
) -> Rows:
    """With a plane, radii are absolute, and the true worst case is integrated on it."""
    samples = by_class(sample.rows, sample.labels)
    limit = overlap(*samples).radius
    sizes = {"train_size": len(sample.labels), "test_size": len(sample.test_labels)}
    for epsilon in epsilons:
        instance = Instance.of(samples, epsilon, random)
        clouds = instance.problem(0.0, random).features
        test = instance.feature_map.transform(sample.test_rows)
        nodes = instance.feature_map.transform(plane.nodes) if plane else None
        for x in radii:
            radius = x if plane else x * limit
            problem = Problem(clouds, epsilon, radius, MARGIN)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", VacuousWarning)
                solution = solve(problem, "cvar")
            row = {"epsilon": epsilon, "x": x, "limit": limit, "value": solution.value, **sizes}
            row["y"] = error_rates(-test @ solution.theta, sample.test_labels)["max_error"]
            row["sampled"] = exact_objective(problem, solution.theta)
            if plane:
                row["true"] = true_error(plane, nodes @ solution.theta < 0, instance, radius)
            yield row | {"is_impossible": radius >= limit}
