"""The paper's method at one point of its grid, with any solver.

Its rows are features, and their ``variants`` are the features of each row's cloud.
"""

import warnings

import numpy as np

from sinkhorn_detector.core.problem import (
    Problem,
    Solution,
    VacuousWarning,
    kl_budgets,
    signed_scores,
)
from sinkhorn_detector.fitting.tuning import widest_useful_margin
from sinkhorn_detector.samples.sample import by_class
from sinkhorn_detector.solvers.base import unit
from sinkhorn_detector.solvers.hull import NEAR_TIE
from sinkhorn_detector.solvers.solve import solve

from ..training import Training
from .base import Classifier, Options

SEPARATING_SOLVERS = ("cvar", "exact")


def _radius(options: Options) -> float | list[float]:
    """Return the radius, which a grid may give as a "budget": the radius over epsilon."""
    if "radius" in options:
        return options["radius"]
    return options.get("budget", 0.0) * options["epsilon"]


def _solved(problem: Problem, options: Options, shared: dict) -> Solution:
    """Solve the problem, or take the solution of a neighbouring grid point on the same clouds.

    Where every draw can be put beyond the margin, our solvers return the widest separator. That
    depends on neither the radius nor the margin. And from a budget of log(draws) on, the adversary
    takes each cloud's worst draw, so larger radii pose the same problem.
    """
    widest, width = shared.get("separator", (None, 0.0))
    if width > problem.margin * (1 + NEAR_TIE):
        return widest
    budgets = np.minimum(kl_budgets(problem), np.log(problem.features[0].shape[1]))
    posed = problem.margin, *budgets
    if posed in shared:
        return shared[posed]
    work_limit = options["fold_work_limit" if options["in_fold"] else "work_limit"]
    with warnings.catch_warnings():
        # The tables record the value.
        warnings.simplefilter("ignore", VacuousWarning)
        solution = solve(problem, options["solver"], options["time_limit"], work_limit)
    shared[posed] = solution
    if options["solver"] in SEPARATING_SOLVERS and solution.value == 0:
        shared["separator"] = solution, min(map(np.min, signed_scores(problem, solution.theta)))
    return solution


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    assert training.variants is not None
    clouds = by_class(training.variants, training.labels)
    margin = options.get("margin") or options["margin_share"] * widest_useful_margin(clouds)
    problem = Problem(clouds, options["epsilon"], _radius(options), margin)
    solution = _solved(problem, options, training.fits if options["in_fold"] else {})
    # The scores of all folds are pooled, so they need one scale.
    theta = unit(solution.theta)
    return Classifier(
        lambda rows: -(rows @ theta),
        solution.status,
        solution.value,
        solution.lower_bound,
        theta=theta,
    )
