"""One entry point for every solver, which scores all of them in the same way."""

from collections.abc import Callable
from contextlib import closing
from importlib import import_module
from types import ModuleType

import numpy as np

from ..arrays import Array
from ..core import risk
from ..core.checks import positive_number, whole_number
from ..core.problem import Problem, Solution, VacuousWarning, flat, signed_scores
from ..findings import report
from . import SOLVERS
from .base import TOLERANCE, Clock, Outcome, mean_difference, unit
from .hull import strict_separator, widen

OBJECTIVES: dict[str, Callable[[Problem, Array], float]] = {
    "exact": risk.exact_objective,
    "cvar": risk.cvar_objective,
    "hinge": risk.hinge_objective,
}


def solve(
    problem: Problem,
    method: str = "cvar",
    time_limit: float | None = None,
    work_limit: int | None = None,
) -> Solution:
    """Find the detector with the least worst-case error.

    With W_k the worst-case mean under hypothesis k and u the signed score, the objectives are

    - exact: ``max_k W_k(1{u < margin})``
    - cvar: ``max_k inf_{t > 0} W_k((1 + (margin - u) / t)+)``
    - hinge: the same with ``t = 1``, so that exact <= cvar <= hinge.

    Parameters
    ----------
    problem : Problem
        The draws, the radii and the margin.
    method : str
        Choose ``"cvar"``, which is fast at any size, or ``"exact"`` for tens of samples.
        ``"exact-oa"``, ``"exact-mosek"``, ``"cvar-conic"``, ``"cvar-sgd"`` and ``"hinge"`` are
        the paper's own algorithms, for comparison.
    time_limit : float, optional
        Seconds, after which the best detector so far is returned with its lower bound.
    work_limit : int, optional
        The same in steps of the method ``"exact"``, which takes some thousands a second. A solve
        that this limit cuts gives the same answer however busy the machine is. A step is a test
        of separability, a simplex iteration or a gradient. Other methods do not count steps.

    Returns
    -------
    Solution
        The detector, its value, and a lower bound on the optimum.

    Examples
    --------
    >>> problem = Problem(([[[1.0]], [[-0.5]]], [[[-1.0]]]), epsilon=0.1, radius=0.1)
    >>> solution = solve(problem, method="exact")
    >>> solution.value, solution.status
    (0.5, 'optimal')
    """
    with closing(start_clock(method, time_limit, work_limit)) as clock:
        return conclude(problem, method, load_solver(method).run(problem, clock), clock)


def load_solver(method: str) -> ModuleType:
    if method not in SOLVERS:
        raise ValueError(f"method must be one of {', '.join(SOLVERS)}, not {method!r}")
    return import_module(f".{SOLVERS[method].module}", __package__)


def start_clock(method: str, time_limit: float | None, work_limit: int | None = None) -> Clock:
    unlimited = time_limit is None or time_limit == np.inf
    seconds = np.inf if unlimited else positive_number("time_limit", time_limit)
    steps = np.inf if work_limit is None else whole_number("work_limit", work_limit, least=1)
    return Clock(seconds, method, steps)


def conclude(problem: Problem, method: str, outcome: Outcome, clock: Clock) -> Solution:
    """Break ties between optima, recompute the value, and give the status."""
    kind = SOLVERS[method].objective
    objective = OBJECTIVES[kind]
    tolerance = TOLERANCE[kind]
    theta = outcome.theta
    if kind == "exact":
        theta = widen(problem, unit(theta), clock)
    elif kind == "cvar":
        widest = strict_separator(problem, clock) if outcome.may_be_separable else None
        theta = unit(theta) if widest is None else widest
    if outcome.t is None:
        value = objective(problem, theta)
    else:
        value = risk.cvar_objective(problem, theta, outcome.t)
    worst = 1 + problem.margin - 1e-5 if kind == "hinge" else 1 - 1e-9
    if value >= worst:
        if outcome.lower_bound >= 1 - tolerance:
            message = (
                "every detector has the worst possible value, so this one ignores the radius; "
                "lower radius, epsilon or margin"
            )
            report(VacuousWarning(message))
        theta = _nominal_detector(problem, clock)
        if kind == "hinge":
            # Its optimum is theta = 0, so only the direction can be made useful.
            theta = theta * 1e-6 / max(1, *(np.abs(u).max() for u in signed_scores(problem, theta)))
        value = objective(problem, theta)
    lower_bound = float(max(outcome.lower_bound, 0.0))
    if value < lower_bound <= value + 1e-6:
        lower_bound = value
    if 0 <= value - lower_bound <= tolerance:
        status = "optimal"
    elif clock.out_of_work:
        status = "work_limit"
    else:
        status = "time_limit" if clock.expired else "inaccurate"
    return Solution(theta, float(value), lower_bound, status)


def _nominal_detector(problem: Problem, clock: Clock) -> Array:
    """Return the better of the radius-0 CVaR detector and a least-squares discriminant."""
    from .convex import cvar

    rows = [flat(clouds) for clouds in problem.features]
    if clock.expired:
        return mean_difference(problem)
    moment = np.sum([points.T @ points / len(points) for points in rows], axis=0)
    ridge = (1e-3 * np.trace(moment) / len(moment) + 1e-300) * np.eye(len(moment))
    fitted = unit(np.linalg.solve(moment + ridge, rows[0].mean(axis=0) - rows[1].mean(axis=0)))
    if clock.expired:
        return fitted
    nominal = Problem(problem.features, problem.epsilon, 0.0, problem.margin)
    return min(
        [fitted, unit(cvar.without_proof(nominal, clock))],
        key=lambda theta: max(np.mean(rows[0] @ theta < 0), np.mean(rows[1] @ theta >= 0)),
    )
