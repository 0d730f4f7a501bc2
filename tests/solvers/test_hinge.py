"""The cutting planes, against the interior-point method that stands behind them."""

import numpy as np
import pytest
from problems import clouds

from sinkhorn_detector import Problem, solve
from sinkhorn_detector.core.risk import hinge_objective
from sinkhorn_detector.solvers.convex import hinge
from sinkhorn_detector.solvers.convex.duality import hinge_plane

pytestmark = pytest.mark.filterwarnings("ignore:every detector")


@pytest.mark.parametrize("radius", [0, 0.05, 9])
@pytest.mark.parametrize("scale", [0.1, 1, 30])
def test_with_too_few_planes_the_other_method_finds_the_same_optimum(radius, scale, monkeypatch):
    features = [scale * x for x in clouds(1, n=(20, 15), m=5, size=12, shift=0.3)]
    problem = Problem(features, 1, radius, 0.05)
    usual = solve(problem, "hinge")
    monkeypatch.setattr(hinge, "MOST_STEPS", 1)
    other = solve(problem, "hinge")
    assert (usual.status, other.status) == ("optimal", "optimal")
    assert usual.value == pytest.approx(other.value, abs=1e-4)
    assert max(usual.lower_bound, other.lower_bound) <= min(usual.value, other.value)


def test_features_of_unit_size_need_only_the_planes(monkeypatch):
    monkeypatch.delattr(hinge, "iterates")
    features = [0.2 * x for x in clouds(2, n=(30, 30), m=6, size=25, shift=0.5)]
    assert solve(Problem(features, 1, 0.1, 0.05), "hinge").status == "optimal"


@pytest.mark.parametrize("radius", [0, 0.05, 9])
def test_a_plane_lies_below_the_objective_even_from_weights_past_the_budget(radius, random):
    problem = Problem(clouds(3, n=(4, 4), m=5, size=3), 1, radius, 0.05)
    for k in (0, 1):
        # These weights put all of each cloud's mass on one draw.
        theta = random.normal(size=3)
        scores = problem.features[k] @ theta * (1 - 2 * k)
        weights = (scores == scores.min(axis=1, keepdims=True)).astype(float)
        height, slope = hinge_plane(problem, k, weights, weights)
        for point in [theta / np.linalg.norm(theta), *random.normal(size=(20, 3))]:
            assert height - slope @ point <= hinge_objective(problem, point) + 1e-9
