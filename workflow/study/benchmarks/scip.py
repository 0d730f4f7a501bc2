"""Peers for the benchmark: SCIP on big-M models.

Values and statuses are SCIP's own, so a leak through a big-M row counts in its favour.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt import Model, exp, log, quicksum

from sinkhorn_detector.core.problem import SIGNS, Problem, Solution, dimension, kl_budgets

# Bounds one hypothesis's risk by a variable, and returns each draw's error indicator.
Risk = Callable[[Model, Any, tuple[int, ...], float], list[list[Any]]]


def _share_of_clouds(model: Model, risk: Any, shape: tuple[int, ...], budget: float) -> list[list]:
    erring = [model.addVar(vtype="B") for _ in range(shape[0])]
    model.addCons(quicksum(erring) <= shape[0] * risk)
    return [[flag] * shape[1] for flag in erring]


def _true_risk(model: Model, risk: Any, shape: tuple[int, ...], budget: float) -> list[list]:
    n, m = shape[:2]
    wrong = [[model.addVar(vtype="B") for _ in range(m)] for _ in range(n)]
    tilt = model.addVar(lb=0, ub=15)
    costs = quicksum(
        log(1 + quicksum(cloud_errors) / m * (exp(tilt) - 1)) for cloud_errors in wrong
    )
    model.addCons(budget + costs / n <= risk * tilt)
    return wrong


def _solve(problem: Problem, name: str, time_limit: float, bound_risk: Risk) -> Solution:
    model = Model(name)
    model.hideOutput()
    model.setParam("limits/time", time_limit)
    theta = [model.addVar(lb=-1, ub=1) for _ in range(dimension(problem))]
    risk = model.addVar(lb=0, ub=1)
    model.addCons(quicksum(entry * entry for entry in theta) <= 1)
    for sign, clouds, budget in zip(SIGNS, problem.features, kl_budgets(problem), strict=True):
        wrong = bound_risk(model, risk, clouds.shape, budget)
        for cloud, flags in zip(sign * clouds, wrong, strict=True):
            for point, flag in zip(cloud, flags, strict=True):
                score = quicksum(x * entry for x, entry in zip(point.tolist(), theta, strict=True))
                big_m = problem.margin + float(np.linalg.norm(point))
                model.addCons(score + big_m * flag >= problem.margin)
    model.setObjective(risk)
    model.optimize()
    found = np.array([model.getVal(entry) if model.getNSols() else 0.0 for entry in theta])
    status = "optimal" if model.getStatus() == "optimal" else "time_limit"
    return Solution(found, min(model.getPrimalbound(), 1.0), max(model.getDualbound(), 0), status)


def solve_big_m(problem: Problem, name: str, time_limit: float) -> Solution:
    """Pose the exact problem at a large radius, with one binary variable for each cloud."""
    return _solve(problem, name, time_limit, _share_of_clouds)


def solve_by_draws(problem: Problem, name: str, time_limit: float) -> Solution:
    """Pose the exact problem at a small radius, with one binary variable for each draw."""
    return _solve(problem, name, time_limit, _true_risk)
