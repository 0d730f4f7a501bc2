import numpy as np
import pytest
from problems import CASES, clouds, reference
from scipy.optimize import minimize_scalar
from scipy.special import logsumexp

from sinkhorn_detector import Problem, solve, worst_case_risk
from sinkhorn_detector.core.risk import worst_case_mean, worst_case_probability


@pytest.mark.parametrize("case", CASES)
def test_reference_risks(case):
    risks = worst_case_risk(reference(case), case["theta"])
    assert risks == pytest.approx(case["risk_at_theta"], abs=1e-6)


@pytest.mark.parametrize("budget", [1e-6, 0.1, 1.5])
def test_mean_matches_the_dual_formula(budget, random):
    loss = random.exponential(size=(6, 5))

    def dual(log_a):
        a = np.exp(log_a)
        return a * budget + a * np.mean(logsumexp(loss / a, axis=1) - np.log(5))

    expected = minimize_scalar(dual, bounds=(-10, 10), options={"xatol": 1e-9}).fun
    assert worst_case_mean(loss, budget).value == pytest.approx(expected, abs=1e-8)


def test_both_limits(random):
    loss = random.normal(size=(4, 5))
    assert worst_case_mean(loss, 0).value == pytest.approx(loss.mean())
    assert worst_case_mean(loss, np.log(5) + 1e-9).value == pytest.approx(loss.max(axis=1).mean())


def test_probabilities_far_below_floating_point():
    assert worst_case_probability(np.array([-1e5]), 2e4).value == pytest.approx(0.2, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"epsilon": 0}, "epsilon must be finite and above 0"),
        ({"radius": (1, -1)}, "radius must be finite and at least 0"),
        ({"radius": (1, 2, 3)}, "a pair"),
        ({"margin": float("nan")}, "margin"),
        ({"features": (np.ones((2, 3)), np.ones((2, 3)))}, r"shape \(n, m, D\)"),
        ({"features": (np.ones((1, 2, 3)), np.ones((1, 2, 4)))}, "dimension 3 under H1 but 4"),
        ({"features": (np.ones((1, 1, 1)), np.full((1, 1, 1), np.inf))}, "H2 hold NaN or inf"),
    ],
)
def test_bad_problems_are_named(change, message):
    with pytest.raises(ValueError, match=message):
        Problem(**{"features": clouds(0), "epsilon": 1, "radius": 1, **change})


def test_bad_calls_are_named():
    problem = Problem(clouds(0), 1, 1)
    with pytest.raises(ValueError, match="one of cvar, exact"):
        solve(problem, "fast")
    with pytest.raises(ValueError, match="time_limit"):
        solve(problem, time_limit=-1)
    with pytest.raises(ValueError, match="3 finite numbers"):
        worst_case_risk(problem, [1, 0])
