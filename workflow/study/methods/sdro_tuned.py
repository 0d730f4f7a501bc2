"""The paper's method, tuned like its rivals: over features, epsilon, radius and margin."""

import warnings
from dataclasses import replace

import numpy as np

from sinkhorn_detector.core.problem import Problem, VacuousWarning
from sinkhorn_detector.fitting.tuning import widest_useful_margin
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.base import unit
from sinkhorn_detector.solvers.solve import solve

from ..declarations import Method
from ..training import Training
from .alike import Learner, tuned
from .base import Classifier, Options
from .views import features_of_clouds

CVAR = Method(
    tuned_alike="sdro",
    chooses_features=True,
    image_family="tuned",
    loads=("sinkhorn_detector.solvers.convex.cvar",),
)
METHODS = {
    "cvar-tuned": CVAR,
    "cvar-tuned-radius-0": replace(CVAR, tuned_alike="sdro-radius-0"),
    "exact-tuned": replace(CVAR, loads=("sinkhorn_detector.solvers.exact.search",)),
    "hinge-tuned": replace(CVAR, loads=("sinkhorn_detector.solvers.convex.hinge",)),
}


def _solve(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    assert training.variants is not None
    clouds = by_class(training.variants, training.labels)
    epsilon = options["epsilon"]
    margin = options["margin_share"] * widest_useful_margin(clouds)
    problem = Problem(clouds, epsilon, options.get("budget", 0.0) * epsilon, margin)
    solver = options["method"].partition("-")[0]
    limit = options["fold_work_limit" if options["in_fold"] else "work_limit"]
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        solution = solve(problem, solver, work_limit=limit)
    # The scores of all folds are pooled, so they need one scale.
    theta = unit(solution.theta)
    return Classifier(
        lambda rows: -rows @ theta, solution.status, solution.value, solution.lower_bound
    )


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    learner = Learner(features_of_clouds, ("features", "epsilon"), _solve)
    return tuned(learner, training, options, random)
