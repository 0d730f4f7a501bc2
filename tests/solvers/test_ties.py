"""Small whole-number problems, full of ties, copies and zeros, against brute force."""

import highspy
import numpy as np
import pytest
from problems import CASES, need_solver, reference

from sinkhorn_detector import Problem, solve
from sinkhorn_detector.core.problem import signed_points, signed_scores
from sinkhorn_detector.core.risk import risk_of_counts
from sinkhorn_detector.solvers import SOLVERS
from sinkhorn_detector.solvers.solve import OBJECTIVES

pytestmark = pytest.mark.filterwarnings("ignore:every detector")


def whole_numbers(seed):
    random = np.random.default_rng(seed)
    draws, sizes = random.integers(1, 4), random.integers(1, 4, 2)
    features = [
        random.integers(-2, 4, (n, draws, 2)) * sign for n, sign in zip(sizes, (1, -1), strict=True)
    ]
    return Problem(features, 1, random.choice([0, 0.1, 5]), random.choice([1, 2]))


def directions(problem):
    """Errors change only where a score crosses the margin, so the best theta is there."""
    points = signed_points(problem)
    lengths, angles = np.linalg.norm(points, axis=1), np.arctan2(points[:, 1], points[:, 0])
    reach = np.arccos(problem.margin / np.maximum(lengths, problem.margin))
    edges = np.concatenate([angles - reach, angles + reach, np.linspace(0, 6.28, 60)])
    return np.column_stack([np.cos(edges), np.sin(edges)])


def exact_optimum(problem):
    """Among small whole numbers, a score within 1e-7 of the margin is on it."""
    return min(
        max(
            risk_of_counts((u < problem.margin - 1e-7).sum(axis=1), u.shape[1], problem.radius[0])
            for u in signed_scores(problem, theta)
        )
        for theta in directions(problem)
    )


@pytest.mark.parametrize("method", SOLVERS)
def test_no_bound_passes_the_optimum(method):
    need_solver(method)
    kind, proven = SOLVERS[method].objective, []
    for seed in range(
        {"exact": 300, "exact-oa": 80, "cvar-sgd": 3, "cvar-conic": 15}.get(method, 40)
    ):
        problem = whole_numbers(seed)
        solution = solve(problem, method)
        if kind == "exact":
            best = exact_optimum(problem)
            assert solution.value >= best - 1e-6, seed
        else:
            best = min(OBJECTIVES[kind](problem, (1 - 1e-12) * x) for x in directions(problem))
        assert solution.lower_bound <= best + 1e-6, seed
        proven.append(solution.status == "optimal")
    assert kind != "exact" or np.mean(proven) >= 0.98


@pytest.mark.parametrize("method", ["exact", "exact-oa"])
def test_a_draw_on_the_margin_is_right(method):
    solution = solve(Problem(([[[1, 2]]], [[[-1, 3]]]), 1, 0, margin=1), method)
    assert (solution.value, solution.lower_bound, solution.status) == (0, 0, "optimal")


@pytest.mark.parametrize("method", ["exact", "exact-oa"])
def test_a_tie_that_rounding_leaves_open_gets_the_weaker_bound(method):
    solution = solve(Problem(([[[1, 2]]], [[[-1, 3]]]), 1, 0, margin=1 + 3e-14), method)
    assert (solution.lower_bound, solution.status) == (0, "inaccurate")


@pytest.mark.parametrize("method", ["exact", "exact-oa"])
def test_the_callers_highs_keeps_its_threads(method):
    for _ in range(2):
        solve(reference(CASES[0]), method)
        model = highspy.Highs()
        model.setOptionValue("output_flag", False)
        model.setOptionValue("threads", 2)
        model.addVar(0, 1)
        assert model.run() == highspy.HighsStatus.kOk
