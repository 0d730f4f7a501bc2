"""A peer for the benchmark: SCIP on the big-M model with one binary for each cloud.

That model minimises the share of erring clouds, which is the exact problem at a large radius and
an easier one otherwise. Its value and status are SCIP's own, so a leak counts in its favour.
"""

import numpy as np
from pyscipopt import Model, quicksum

from sinkhorn_detector.core.problem import SIGNS, Problem, Solution, dimension


def solve_big_m(problem: Problem, name: str, time_limit: float) -> Solution:
    model = Model(name)
    model.hideOutput()
    model.setParam("limits/time", time_limit)
    theta = [model.addVar(lb=-1, ub=1) for _ in range(dimension(problem))]
    share = model.addVar(lb=0, ub=1)
    model.addCons(quicksum(entry * entry for entry in theta) <= 1)
    for sign, clouds in zip(SIGNS, problem.features, strict=True):
        erring = [model.addVar(vtype="B") for _ in clouds]
        model.addCons(quicksum(erring) <= len(clouds) * share)
        for cloud, flag in zip(sign * clouds, erring, strict=True):
            for point in cloud:
                score = quicksum(x * entry for x, entry in zip(point.tolist(), theta, strict=True))
                big_m = problem.margin + float(np.linalg.norm(point))
                model.addCons(score + big_m * flag >= problem.margin)
    model.setObjective(share)
    model.optimize()
    found = np.array([model.getVal(entry) if model.getNSols() else 0.0 for entry in theta])
    status = "optimal" if model.getStatus() == "optimal" else "time_limit"
    return Solution(found, min(model.getPrimalbound(), 1.0), model.getDualbound(), status)
