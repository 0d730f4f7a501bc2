"""The worst-case mean as cvxpy constraints."""

import cvxpy as cp
import numpy as np


def worst_case_cones(
    loss: cp.Expression, shape: tuple[int, int], budget: float
) -> tuple[cp.Expression, list[cp.Constraint]]:
    """Return an expression whose least value under the constraints is W of the flattened loss."""
    n, m = shape
    if budget == 0 or m == 1:
        return cp.sum(loss) / (n * m), []
    level = cp.Variable(n)
    spread = level[np.repeat(np.arange(n), m)]
    if budget >= np.log(m):
        # The temperature is 0 here, at the tip of the cones, where solvers stumble.
        return cp.sum(level) / n, [loss <= spread]
    temperature = cp.Variable(nonneg=True)
    mass = cp.Variable(n * m)
    constraints = [
        cp.ExpCone(loss - spread, temperature * np.ones(n * m), mass),
        cp.sum(cp.reshape(mass, (n, m), order="C"), axis=1) <= m * temperature,
    ]
    return temperature * budget + cp.sum(level) / n, constraints
