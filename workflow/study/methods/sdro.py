"""The paper's method at one point of its grid, with any solver."""

import warnings

import numpy as np

from sinkhorn_detector.arrays import Array
from sinkhorn_detector.core.checks import positive_pair
from sinkhorn_detector.core.detector import Detector
from sinkhorn_detector.core.problem import Problem, Solution, VacuousWarning
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers import SOLVERS
from sinkhorn_detector.solvers.solve import solve

from ..declarations import Method
from ..training import Training
from .base import Classifier, Options
from .clouds import clouds_of

METHODS = {name: Method(solver=name, image_family="solvers", loads=()) for name in SOLVERS}


def solve_clouds(clouds: list[Array], options: Options) -> Solution:
    problem = Problem(clouds, options["epsilon"], options["radius"], options["margin"])
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        return solve(problem, options["solver"], options["time_limit"], options["work_limit"])


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    feature_map, clouds = clouds_of(training, options, random)
    solution = solve_clouds(clouds, options)
    detector = Detector(
        feature_map,
        solution.theta,
        np.ones(training.rows.shape[1]),
        by_class(training.rows, training.labels),
        positive_pair("epsilon", options["epsilon"]),
        positive_pair("radius", options["radius"], zero_allowed=True),
    )
    return Classifier(
        detector.decision, solution.status, solution.value, solution.lower_bound, detector=detector
    )
