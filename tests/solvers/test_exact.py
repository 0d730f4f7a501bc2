import sys
from functools import partial
from itertools import count
from pathlib import Path

import cvxpy as cp
import numpy as np
import pytest
from problems import CASES, clouds, mosek_state, reference

from sinkhorn_detector import Problem, solve, worst_case_risk
from sinkhorn_detector.core.problem import signed_points, signed_scores
from sinkhorn_detector.core.risk import risk_of_counts
from sinkhorn_detector.solvers.base import Clock
from sinkhorn_detector.solvers.exact import draw_search, highs, support_search
from sinkhorn_detector.solvers.exact.annealing import anneal
from sinkhorn_detector.solvers.exact.cloud_search import CloudSearch
from sinkhorn_detector.solvers.exact.conflicts import SignedDraws, Undecided
from sinkhorn_detector.solvers.exact.draw_search import BANDS, cloud_costs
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


def planar(seed):
    random = np.random.default_rng(seed)
    features = clouds(seed, n=random.integers(3, 12, 2), m=random.integers(2, 6), size=2)
    return Problem(features, 1, random.choice([0, 0.02, 0.2, 0.5, 0.8, 3], 2), 0.05)


def assert_proven(problem):
    solution = solve(problem, "exact")
    assert solution.status == "optimal"
    assert solution.value == pytest.approx(by_sweep(problem), abs=1e-6)


def fail_calls(monkeypatch, owner, name, calls, answer):
    """Makes these calls give ``answer``, or raise it; returns the counter of calls."""
    monkeypatch.setattr(support_search, "MAX_SCORES", 0)
    original, counter = getattr(owner, name), count()

    def failing(*arguments, **options):
        if next(counter) not in calls:
            return original(*arguments, **options)
        if answer is Undecided:
            raise Undecided
        return answer

    monkeypatch.setattr(owner, name, failing)
    return counter


@pytest.mark.parametrize("seed", [*range(60), 92, 165, 217])
def test_matches_a_sweep_at_any_radius(seed):
    assert_proven(planar(seed))


@pytest.mark.parametrize("seed", range(12))
def test_supports_and_branching_agree(seed, monkeypatch):
    problem = Problem(clouds(seed, (5, 4), 3, 2 + seed % 2, shift=0.3), 1, seed % 3 / 4, 0.05)
    *_, bound = support_search.lower_bounds(SignedDraws(problem, Clock()))
    monkeypatch.setattr(support_search, "MAX_SCORES", 0)
    assert bound == pytest.approx(solve(problem, "exact").value, abs=1e-6)


@pytest.mark.parametrize("seed", [3, 7, 43])
@pytest.mark.parametrize("calls", [[0], range(0, 10**9, 7)], ids=["first", "every seventh"])
@pytest.mark.parametrize(
    ("owner", "name", "answer"), [(SignedDraws, "in_conflict", False), (highs, "optimise", None)]
)
def test_an_open_question_is_settled_another_way(seed, calls, owner, name, answer, monkeypatch):
    counter = fail_calls(monkeypatch, owner, name, calls, answer)
    assert_proven(planar(seed))
    assert next(counter) > 1


@pytest.mark.parametrize("seed", [3, 7])
@pytest.mark.parametrize("calls", [[0], range(2, 10**9, 5)], ids=["first", "every fifth"])
@pytest.mark.parametrize(("owner", "name"), [(SignedDraws, "settle"), (CloudSearch, "_solve")])
def test_a_node_that_is_given_up_caps_only_its_own_bound(seed, calls, owner, name, monkeypatch):
    problem = planar(seed)
    fail_calls(monkeypatch, owner, name, calls, Undecided)
    solution = solve(problem, "exact")
    assert solution.lower_bound - 1e-6 <= by_sweep(problem) <= solution.value + 1e-6
    assert solution.status == "optimal" or len(calls) > 1


def test_nothing_is_called_optimal_where_no_conflict_can_be_proven(monkeypatch):
    problem = Problem(clouds(4, (3, 3), 2, 2, shift=0.1), 1, 0.1, 0.05)
    fail_calls(monkeypatch, SignedDraws, "in_conflict", range(10**9), False)
    solution = solve(problem, "exact")
    assert solution.status == "inaccurate"
    assert solution.lower_bound < by_sweep(problem)


@pytest.mark.parametrize("seed", range(4))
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
    assert solve(overlapping_moons(1), "exact").status == "optimal"


def test_gives_the_widest_margin_for_its_error_set():
    problem = Problem(clouds(2, (12, 12), 4, 4, shift=0.3), 1, 2, 0.02)
    points, found = signed_points(problem), solve(problem, "exact").theta
    right = points[points @ found >= problem.margin]
    theta = cp.Variable(4)
    widest = cp.Problem(cp.Maximize(cp.min(right @ theta)), [cp.norm(theta) <= 1]).solve("CLARABEL")
    assert len(right) < len(points)
    assert (right @ found).min() == pytest.approx(widest, abs=1e-6)


@pytest.mark.parametrize("radius", [0.05, 5])
def test_beyond_its_reach_it_is_no_worse_than_cvar(radius, monkeypatch):
    # Time passes by the times that it is asked for.
    ticks = count(3000, -1)
    monkeypatch.setattr(Clock, "remaining", property(lambda _: 1e3 * max(next(ticks), 0)))
    problem = Problem(clouds(1, (90, 90), 5, 12, shift=0.25), 1, radius, 0.02)
    solution = solve(problem, "exact")
    monkeypatch.undo()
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


def overlapping_moons(budget):
    with np.load(Path(__file__).parents[1] / "data/overlapping_moons.npz") as arrays:
        return Problem((arrays["h1"], arrays["h2"]), 0.1, 0.1 * budget)


def test_a_solve_cut_by_its_work_limit_does_not_depend_on_the_time(monkeypatch):
    problem = overlapping_moons(0.02)
    first = solve(problem, "exact", work_limit=4000)
    # On this busy machine, a second passes whenever the time is asked for.
    monkeypatch.setattr("time.monotonic", partial(next, count()))
    second = solve(problem, "exact", work_limit=4000)
    assert first.status == second.status == "work_limit"
    assert first.lower_bound == second.lower_bound < first.value
    assert (first.theta == second.theta).all()


@pytest.mark.parametrize("limit", [0, 1.5, "many"])
def test_a_bad_work_limit_is_refused(limit):
    with pytest.raises(ValueError, match="work_limit"):
        solve(planar(0), "exact", work_limit=limit)


def test_annealing_improves_on_the_cvar_detector():
    problem = overlapping_moons(0.02)
    signed = SignedDraws(problem, Clock())
    signed.offer(solve(problem, "cvar").theta)
    before = signed.value
    list(anneal(signed, np.random.default_rng(0)))
    assert max(worst_case_risk(problem, signed.theta)) == pytest.approx(signed.value, abs=1e-12)
    assert signed.value < before - 0.01


@pytest.mark.parametrize("budget", [1e-4, 0.02, 0.2, 1, 5])
def test_the_bands_of_temperature_bound_the_risk_closely_from_below(budget, random):
    for _ in range(100):
        counts = random.binomial(10, random.beta(0.2, 1, 20))
        bound = min(x[0] * budget + cloud_costs(10, x)[counts].mean() for x in BANDS)
        assert 0.7 * risk_of_counts(counts, 10, budget) <= bound
        assert bound <= risk_of_counts(counts, 10, budget) + 1e-9


@pytest.mark.parametrize("seed", range(20))
def test_every_bound_of_the_search_by_draws_is_below_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(draw_search, "MAX_ROWS", 10)
    problem = Problem(clouds(seed, (5, 4), 4, 2, shift=0.4), 1, (0.02, 0.2, 0.5)[seed % 3], 0.05)
    signed = SignedDraws(problem, Clock())
    # A poor detector to beat, so that no bound can hide behind it.
    signed.value = 1.0
    with highs.own_scheduler():
        bounds = list(draw_search.DrawSearch(problem, signed).lower_bounds())
    assert max(bounds) <= by_sweep(problem) + 1e-9
    assert bounds[-1] == pytest.approx(by_sweep(problem), abs=2e-6)
