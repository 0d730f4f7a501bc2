"""The paper's method with a user's solver, ``solve(problem, **options)``."""

from copy import deepcopy
from typing import Any

import numpy as np

from sinkhorn_detector.core.problem import Problem, Solution
from sinkhorn_detector.core.risk import worst_case_risk
from sinkhorn_detector.solvers.base import TOLERANCE

from ..training import Training
from ..user_code import load, typed
from .base import Classifier, Options
from .guarded import guarded
from .sdro import detector_of, problem_at


def _checked(problem: Problem, answer: Any) -> Solution:
    """Return the answer as a solution. Bare weights are judged by their worst-case 0-1 risk."""
    theta = np.array(answer.theta if isinstance(answer, Solution) else answer, float)
    length = np.linalg.norm(theta)
    if not 0 < length < np.inf:
        raise ValueError("theta must be finite, and not 0")
    risk = max(worst_case_risk(problem, theta / length))
    if not isinstance(answer, Solution):
        return Solution(theta, risk, np.nan, "")
    if length > 1 + 1e-6:
        raise ValueError(f"theta has the length {length:.3g}, and the problem allows at most 1")
    value, lower_bound = float(answer.value), float(answer.lower_bound)
    is_proven = abs(value - lower_bound) <= TOLERANCE["cvar"]
    status = "inaccurate" if answer.status == "optimal" and not is_proven else str(answer.status)
    return Solution(theta, value, lower_bound, status)


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    solve = load(options["function"])
    problem = problem_at(training, options)
    # The trial's stream is left as it is, as our own solvers leave it.
    with guarded(options["method"], int(deepcopy(random).integers(2**31))):
        solution = _checked(problem, solve(deepcopy(problem), **typed(options["parameters"])))
    return detector_of(problem, solution, options)
