import sys
from itertools import count
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from problems import CASES, clouds, mosek_state, reference

from sinkhorn_detector import Problem, solve, worst_case_risk
from sinkhorn_detector.core.problem import signed_points, signed_scores
from sinkhorn_detector.solvers.exact.conflicts import SignedDraws
from sinkhorn_detector.solvers.paper import mosek_model

pytestmark = pytest.mark.filterwarnings("ignore:every detector")


def by_sweep(problem):
    """The optimum in two dimensions: errors change only where a score crosses the margin."""
    points = signed_points(problem)
    lengths, angles = np.linalg.norm(points, axis=1), np.arctan2(points[:, 1], points[:, 0])
    reach = np.arccos(np.minimum(problem.margin / lengths, 1))
    edges = np.sort(np.concatenate([angles - reach, angles + reach]) % (2 * np.pi))
    middles = (edges + np.append(edges[1:], edges[0] + 2 * np.pi)) / 2
    return min(max(worst_case_risk(problem, [np.cos(a), np.sin(a)])) for a in middles)


@pytest.mark.parametrize("seed", range(60))
def test_matches_a_sweep_at_any_radius(seed):
    random = np.random.default_rng(seed)
    features = clouds(seed, n=random.integers(3, 12, 2), m=random.integers(2, 6), size=2)
    problem = Problem(features, 1, random.choice([0, 0.02, 0.2, 0.5, 0.8, 3], 2), 0.05)
    solution = solve(problem, "exact")
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(by_sweep(problem), abs=1e-6)


@pytest.mark.parametrize("seed", range(8))
def test_matches_outer_approximation_in_more_dimensions(seed):
    problem = Problem(clouds(seed, (5, 5), 3, 5, shift=0.15), 1, (0.15, 0.4)[seed % 2], 0.1)
    assert solve(problem, "exact").value == pytest.approx(
        solve(problem, "exact-oa").value, abs=2e-6
    )


def test_the_search_by_draws_does_not_starve_the_one_by_clouds(monkeypatch):
    """NTK features of moons, which the search by clouds alone proves in a few thousand tests."""
    separate, tests = SignedDraws.separate, count()

    def counted(*arguments, **options):
        assert next(tests) < 20_000
        return separate(*arguments, **options)

    monkeypatch.setattr(SignedDraws, "separate", counted)
    with np.load(Path(__file__).parents[1] / "data/overlapping_moons.npz") as arrays:
        problem = Problem((arrays["h1"], arrays["h2"]), 0.1, 0.1)
    assert solve(problem, "exact").status == "optimal"


def test_gives_the_widest_margin_for_its_error_set():
    problem = Problem(clouds(2, (12, 12), 4, 4, shift=0.3), 1, 2, 0.02)
    points, found = signed_points(problem), solve(problem, "exact").theta
    right = points[points @ found >= problem.margin]
    theta = cp.Variable(4)
    widest = cp.Problem(cp.Maximize(cp.min(right @ theta)), [cp.norm(theta) <= 1]).solve("CLARABEL")
    assert len(right) < len(points)
    assert (right @ found).min() == pytest.approx(widest, abs=1e-6)


@pytest.mark.parametrize("radius", [0.05, 5])
def test_beyond_its_reach_it_is_no_worse_than_cvar(radius):
    problem = Problem(clouds(1, (90, 90), 5, 12, shift=0.25), 1, radius, 0.02)
    solution = solve(problem, "exact", time_limit=0.5)
    assert solution.status == "time_limit"
    assert solution.lower_bound < solution.value
    assert solution.value <= max(worst_case_risk(problem, solve(problem).theta))


@pytest.mark.parametrize("case", CASES)
def test_mosek_model_with_its_binaries_fixed(case):
    problem = reference(case)
    errors = [u < problem.margin for u in signed_scores(problem, solve(problem, "exact").theta)]
    assert mosek_model.build(problem, errors)[0].solve("CLARABEL") == pytest.approx(
        case["exact"], abs=1e-5
    )
    none = [np.zeros_like(wrong) for wrong in errors]
    assert mosek_model.build(problem, none)[0].solve("CLARABEL") == np.inf


def test_without_mosek_the_error_names_the_free_methods(monkeypatch):
    monkeypatch.setitem(sys.modules, "mosek", None)
    with pytest.raises(RuntimeError, match=r'licence.*"exact" and "exact-oa"'):
        solve(reference(CASES[0]), "exact-mosek")


def test_without_a_licence_the_error_says_so():
    if mosek_state() != "not licensed":
        pytest.skip(f"needs MOSEK without a licence, and it is {mosek_state()}")
    with pytest.raises(RuntimeError, match=r'no valid MOSEK licence.*"exact" and "exact-oa"'):
        solve(reference(CASES[2]), "exact-mosek")
