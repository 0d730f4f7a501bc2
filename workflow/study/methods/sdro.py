"""The paper's method at one point of its grid, with any solver.

Its rows are features, and their ``variants`` are the features of each row's cloud.
"""

import warnings

import numpy as np

from sinkhorn_detector.core.problem import Problem, Solution, VacuousWarning
from sinkhorn_detector.core.risk import exact_objective
from sinkhorn_detector.fitting.tuning import widest_useful_margin
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.base import unit
from sinkhorn_detector.solvers.solve import solve

from ..training import Training
from .base import Classifier, Options


def _radius(options: Options) -> float | list[float]:
    """Return the radius, which a grid may give as a "budget": the radius over epsilon."""
    if "radius" in options:
        return options["radius"]
    return options.get("budget", 0.0) * options["epsilon"]


def problem_at(training: Training, options: Options) -> Problem:
    assert training.variants is not None
    clouds = by_class(training.variants, training.labels)
    margin = options.get("margin") or options["margin_share"] * widest_useful_margin(clouds)
    return Problem(clouds, options["epsilon"], _radius(options), margin)


def detector_of(problem: Problem, solution: Solution, options: Options) -> Classifier:
    # The scores of all folds are pooled, so they need one scale.
    theta = unit(solution.theta)
    return Classifier(
        lambda rows: -(rows @ theta),
        solution.status,
        solution.value,
        solution.lower_bound,
        # Only the tuning table shows this, and it is no part of a final fit's time.
        exact_objective(problem, theta) if options["in_fold"] else None,
        theta=theta,
    )


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    problem = problem_at(training, options)
    work_limit = options["fold_work_limit" if options["in_fold"] else "work_limit"]
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        solution = solve(problem, options["solver"], options["time_limit"], work_limit)
    return detector_of(problem, solution, options)
