"""Robust testing over Wasserstein balls.

It finds the two least favourable distributions on the pooled training rows. Kernel smoothing
extends them to new rows.
"""

import highspy
import numpy as np
from scipy.spatial.distance import cdist

from sinkhorn_detector.arrays import Array

from ..training import Training
from .base import Classifier, Options, subsample, typical
from .kernels import squared_distances

# Of a smoothed density, against the linear program's rounding.
FLOOR = 1e-6


def least_favourable(costs: Array, labels: Array, radius: float) -> Array:
    """Return p_1 and p_2 with the largest overlap.

    The linear program's variables are a plan, whose row i moves the mass of training row i, and
    then the overlap at each row. Its constraints are, in order: the overlap is at most what either
    class brings to a row, each class spends at most the radius, and each row's mass is moved.
    """
    n = len(labels)
    source, target = np.divmod(np.arange(n * n), n)
    plan_rows = [n * labels[source] + target, 2 * n + labels[source], 2 * n + 2 + source]
    plan_entries = [-np.ones(n * n), costs.ravel(), np.ones(n * n)]
    overlap_rows = [np.arange(n), n + np.arange(n)]
    masses = 1 / np.bincount(labels)[labels]

    program = highspy.HighsLp()
    program.num_col_, program.num_row_ = n * n + n, 3 * n + 2
    program.col_cost_ = np.append(np.zeros(n * n), -np.ones(n))
    program.col_lower_, program.col_upper_ = np.zeros(n * n + n), np.full(n * n + n, np.inf)
    program.row_lower_ = np.append(np.full(2 * n + 2, -np.inf), masses)
    program.row_upper_ = np.concatenate([np.zeros(2 * n), [radius, radius], masses])
    matrix = program.a_matrix_
    matrix.start_ = np.append(3 * np.arange(n * n), 3 * n * n + 2 * np.arange(n + 1))
    matrix.index_ = np.append(np.transpose(plan_rows), np.transpose(overlap_rows))
    matrix.value_ = np.append(np.transpose(plan_entries), np.ones(2 * n))

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.passModel(program)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"the WDRO linear program failed: {solver.modelStatusToString(status)}")
    plan = np.reshape(solver.getSolution().col_value[: n * n], (n, n))
    return np.array([plan[labels == k].sum(axis=0) for k in (0, 1)])


def fit(training: Training, options: Options, random: np.random.Generator) -> Classifier:
    used = subsample(training, options["max_rows"], random)
    points, labels = training.rows[used], training.labels[used]
    # The grid points of one fold share the costs, and those of one radius the program.
    solved = training.fits if options["in_fold"] else {}
    if "costs" not in solved:
        # The program has many optima, and the last digits of the costs choose among them.
        solved["costs"] = cdist(points, points)
    costs = solved["costs"]
    radius = options["radius"]
    if radius not in solved:
        solved[radius] = least_favourable(costs / typical(costs), labels, radius)
    first, second = np.maximum(solved[radius], 0)
    bandwidth = options["bandwidth"] * typical(costs)

    def log_ratio(rows: Array) -> Array:
        exponents = -squared_distances(rows, points) / (2 * bandwidth**2)
        kernel = np.exp(exponents - exponents.max(axis=1, keepdims=True))
        return np.log((kernel @ second + FLOOR) / (kernel @ first + FLOOR))

    return Classifier(log_ratio, rows_used=len(points), subsample=used)
