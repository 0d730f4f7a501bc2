"""The paper's method at one point of its grid, with any solver."""

import warnings
from dataclasses import dataclass

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.detector import Detector
from sinkhorn_detector.core.problem import Problem, Solution, VacuousWarning
from sinkhorn_detector.fitting.sample import by_class
from sinkhorn_detector.solvers.solve import solve

from ..trials import Training
from .base import Model, Options
from .clouds import clouds_of


@dataclass(kw_only=True)
class SinkhornModel(Model):
    detector: Detector


def solve_clouds(clouds: list[Array], options: Options) -> Solution:
    problem = Problem(clouds, options["epsilon"], options["radius"], options["margin"])
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        return solve(problem, options["method"], options["time_limit"])


def fit(training: Training, options: Options, random: np.random.Generator) -> SinkhornModel:
    feature_map, clouds = clouds_of(training, options, random)
    solution = solve_clouds(clouds, options)
    detector = Detector(
        feature_map,
        solution.theta,
        np.ones(training.rows.shape[1]),
        by_class(training.rows, training.labels),
        (options["epsilon"],) * 2,
        (options["radius"],) * 2,
    )
    return SinkhornModel(
        detector.decision, solution.status, solution.value, solution.lower_bound, detector=detector
    )
