"""One battery for every solver."""

import numpy as np
import pytest
from problems import CASES, clouds, need_solver, reference

from sinkhorn_detector import Problem, solve, worst_case_risk
from sinkhorn_detector.solvers import SOLVERS
from sinkhorn_detector.solvers.solve import OBJECTIVES

pytestmark = pytest.mark.filterwarnings("ignore:every detector")
SLACK = {"exact": 2e-6, "cvar": 2e-4, "hinge": 2e-4}


@pytest.fixture(params=SOLVERS)
def method(request):
    need_solver(request.param)
    return request.param


def slack(method):
    return 0.03 if method == "cvar-sgd" else SLACK[SOLVERS[method].objective]


def value(features, method, radius=0.2, margin=0.1):
    return checked(Problem(features, 1.0, radius, margin), method).value


def checked(problem, method):
    solution = solve(problem, method)
    assert 0 < np.linalg.norm(solution.theta) <= 1 + 1e-9 or method == "hinge"
    recomputed = OBJECTIVES[SOLVERS[method].objective](problem, solution.theta)
    assert solution.value == pytest.approx(recomputed, abs=1e-6)
    assert solution.lower_bound <= solution.value
    assert (solution.status == "optimal") == (solution.value - solution.lower_bound <= 1e-4)
    assert solution.status == "optimal" or method == "cvar-sgd"
    return solution


@pytest.mark.parametrize("case", CASES)
def test_reference_cases(method, case):
    solution, optimum = checked(reference(case), method), case[SOLVERS[method].objective]
    assert solution.value == pytest.approx(optimum, abs=slack(method))
    assert solution.lower_bound <= optimum + 2e-5


@pytest.mark.parametrize("seed", range(3))
def test_lies_between_the_other_objectives(method, seed):
    order = ["exact", "cvar", "hinge"]
    values = [value(clouds(seed), method if SOLVERS[method].objective == o else o) for o in order]
    assert np.all(np.diff(values) >= -max(slack(method), 2e-4))


def test_grows_with_the_radius(method):
    values = [value(clouds(3, spread=1), method, radius) for radius in (0, 0.02, 0.3, 1e9)]
    assert np.all(np.diff(values) >= -slack(method))
    assert values[-1] > values[0] + 0.01


def test_swapping_the_hypotheses_changes_nothing(method):
    features = clouds(4)
    swapped = value(features[::-1], method, (0.5, 0.05))
    assert value(features, method, (0.05, 0.5)) == pytest.approx(swapped, abs=slack(method))


def test_radius_zero_is_the_mean_over_draws(method):
    features = clouds(5)
    singles = [f.reshape(-1, 1, 3) for f in features]
    assert value(features, method, 0) == pytest.approx(value(singles, method, 7), abs=slack(method))


def test_a_huge_radius_is_the_maximum_in_each_cloud(method):
    largest = value(clouds(3), method, np.log(3))
    assert value(clouds(3), method, 1e12) == pytest.approx(largest, abs=slack(method))


@pytest.mark.parametrize("shape", [{"m": 1}, {"n": (1, 1), "m": 6, "spread": 2}, {"n": (1, 5)}])
def test_smallest_shapes_agree_with_the_default_solver(method, shape):
    features = clouds(6, shift=0.2, **shape)
    expected = value(features, SOLVERS[method].objective)
    assert value(features, method) == pytest.approx(expected, abs=slack(method))


def test_duplicate_points_change_nothing(method):
    features = clouds(7, n=(3, 2), m=2, shift=0.1)
    doubled = [np.tile(f, (2, 1, 1)) for f in features]
    assert value(doubled, method) == pytest.approx(value(features, method), abs=slack(method))


def test_rank_deficient_features(method, random):
    embedding = np.linalg.qr(random.normal(size=(9, 3)))[0].T
    expected = value(clouds(3), method)
    assert value([f @ embedding for f in clouds(3)], method) == pytest.approx(
        expected, abs=slack(method)
    )


def test_identical_samples(method):
    assert value([clouds(8)[0]] * 2, method) >= 0.5


def test_separable_clouds_get_the_widest_margin(method):
    problem = Problem(([[[2, 1], [1, 3]]], [[[-1, 1], [-3, 0]]]), 1, 1, 0.01)
    solution = checked(problem, method)
    assert worst_case_risk(problem, solution.theta) == (0, 0)
    if method != "hinge":
        np.testing.assert_allclose(solution.theta, [1, 0], atol=1e-6)


def test_an_exhausted_time_limit_still_gives_a_detector_and_bounds(method):
    problem = Problem(clouds(9, n=(30, 30), m=6, size=5, shift=0.3), 1, 0.05, 0.05)
    solution = solve(problem, method, time_limit=1e-6)
    assert solution.status == "time_limit"
    assert np.linalg.norm(solution.theta) > 0
    assert 0 <= solution.lower_bound < solution.value
