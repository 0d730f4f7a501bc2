import cvxpy as cp
import numpy as np
import pytest
from problems import CASES, clouds, reference

from sinkhorn_detector import Problem, solve
from sinkhorn_detector.solvers import base
from sinkhorn_detector.solvers.convex import cvar
from sinkhorn_detector.solvers.convex.duality import cvar_bound, hinge_bound
from sinkhorn_detector.solvers.paper import conic


@pytest.mark.parametrize("radius", [0, 0.1, 50, (0, 1)])
def test_smoothing_agrees_with_the_interior_point_method(radius, monkeypatch):
    problem = Problem(clouds(1, n=(700, 500), m=8, size=6), 1, radius, 0.05)
    with monkeypatch.context() as patch:
        patch.setattr(cvar, "_follow_path", None)
        smoothed = solve(problem)
    monkeypatch.setattr(cvar, "MANY_POINTS", 10**9)
    followed = solve(problem)
    assert smoothed.status == followed.status == "optimal"
    assert smoothed.value == pytest.approx(followed.value, abs=1e-4)


def test_smoothing_copes_with_an_optimum_near_the_worst_value(monkeypatch, random):
    centres = [random.normal(mean, 1, (600, 1, 6)) for mean in (0.15, -0.15)]
    features = [rows + random.normal(0, 0.1, (600, 50, 6)) for rows in centres]
    monkeypatch.setattr(cvar, "_follow_path", None)
    solution = solve(Problem(features, 1, 50, 0.05))
    assert solution.status == "optimal"
    assert 0.9 < solution.value < 1


@pytest.mark.parametrize("n", [20, 5000])
def test_a_hypothesis_that_does_not_bind(n, random):
    problem = Problem((random.normal(1, 1, (n, 2, 1)), random.normal(-9, 1, (n, 2, 1))), 1, 0.1)
    solution = solve(problem)
    assert solution.status == "optimal"
    assert 0 < solution.value < 1


@pytest.mark.filterwarnings("ignore:every detector")
@pytest.mark.parametrize("method", ["cvar", "hinge"])
def test_gap_closes_on_awkward_problems(method, random):
    for seed in range(150):
        features = clouds(
            seed,
            n=random.choice([1, 2, 5, 20], 2),
            m=random.choice([1, 2, 10]),
            size=random.choice([2, 3, 20]),
            spread=random.choice([0, 0.01, 1]),
        )
        scale, radius = random.choice([0.1, 1, 100]), random.choice([0, 1e-6, 0.1, 1, 1e6], 2)
        problem = Problem([scale * f for f in features], 1, radius, random.choice([1e-3, 0.2]))
        assert solve(problem, method).status == "optimal", seed


@pytest.mark.parametrize("case", CASES)
def test_bounds_hold_for_any_proposed_adversary(case, random):
    problem = reference(case)
    for _ in range(100):
        weights = [random.exponential(size=f.shape[:2]) ** 3 for f in problem.features]
        counted = [p * random.uniform(0, 1.2, p.shape) for p in weights]
        assert cvar_bound(problem, counted, weights) <= case["cvar"] + 1e-4
        assert hinge_bound(problem, counted, weights) <= case["hinge"] + 1e-4


@pytest.mark.parametrize("method", ["cvar", "exact"])
def test_too_large_a_radius_warns_and_still_separates(method):
    first = np.ones((4, 5, 1))
    first[:, 0] = -1
    with pytest.warns(UserWarning, match="lower radius"):
        solution = solve(Problem((first, -first * 0.5 - 0.6 * first**3), 1, 100, 1.5), method)
    assert (solution.value, solution.status) == (1, "optimal")
    assert solution.theta == pytest.approx([1])


def test_hinge_keeps_a_direction_when_its_optimum_is_zero():
    first = np.ones((4, 5, 1))
    first[:, 0] = -1
    with pytest.warns(UserWarning, match="lower radius"):
        solution = solve(Problem((first, -first), 1, 100, 0.1), "hinge")
    assert (solution.value, solution.status) == (pytest.approx(1.1, abs=1e-5), "optimal")
    assert solution.theta[0] > 0


def test_a_failing_cone_solver_is_not_read_as_infeasible(monkeypatch):
    def fail(*arguments, **options):
        raise cp.SolverError

    monkeypatch.setattr(cp.Problem, "solve", fail)
    solution = solve(reference(CASES[0]), "cvar-conic")
    assert (solution.status, solution.lower_bound) == ("inaccurate", 0)


def test_long_solves_show_progress(monkeypatch, capsys):
    monkeypatch.setattr(base, "QUIET_SECONDS", 0)
    solve(reference(CASES[0]))
    assert "cvar: optimum between" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:every detector")
@pytest.mark.parametrize(
    ("means", "low", "high"), [((0.02, 0), 1, 1), ((1, -9), 0.01, 0.99), ((9, -1), 0.01, 0.99)]
)
def test_large_problems_at_a_corner_need_no_interior_point_method(
    means, low, high, random, monkeypatch
):
    features = [random.normal(mean, 1, (3000, 4, 3)) for mean in means]
    monkeypatch.setattr(cvar, "_follow_path", None)
    solution = solve(Problem(features, 1, 0.1, 0.05))
    assert solution.status == "optimal"
    assert low <= solution.value <= high


def test_the_cone_solver_gives_the_same_answer_from_a_child_process(monkeypatch):
    expected = solve(reference(CASES[0]), "cvar-conic")
    monkeypatch.setattr(conic, "SLOW_ENTRIES", 0)
    found = solve(reference(CASES[0]), "cvar-conic")
    assert (found.value, found.status) == (pytest.approx(expected.value), "optimal")
    assert solve(reference(CASES[0]), "cvar-conic", time_limit=1e-4).status == "time_limit"
