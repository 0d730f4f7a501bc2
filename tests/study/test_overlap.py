"""The radius from which the two balls overlap, and the map of where the ball matters."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from scipy.special import log_ndtr

from sinkhorn_detector.core.risk import worst_case_probability
from study.summaries.regimes import regimes_summary
from study.theory import overlap as overlapping
from study.theory import regimes, repeat
from study.theory.overlap import overlap


def test_it_is_an_eighth_of_the_best_matchings_mean_squared_distance(random):
    first, second = random.normal(size=(6, 3)), random.normal(1, 2, (4, 3))
    costs = cdist(first.repeat(2, axis=0), second.repeat(3, axis=0), "sqeuclidean")
    assert overlap(first, second) == (
        pytest.approx(costs[linear_sum_assignment(costs)].mean() / 8),
        True,
    )


def test_in_blocks_it_is_an_upper_bound(random, monkeypatch):
    samples = random.normal(size=(23, 5)), random.normal(1, 1, (10, 5))
    exact = overlap(*samples).radius
    monkeypatch.setattr(overlapping, "BLOCK_ROWS", 8)
    bound = overlap(*samples)
    assert exact < bound.radius < 2 * exact and not bound.is_exact


@pytest.mark.parametrize("epsilon", [0.001, 0.1, 10])
@pytest.mark.parametrize("sizes", [(5, 5), (7, 3)])
def test_from_there_on_the_two_worst_case_errors_of_any_half_space_add_up_to_one(
    sizes, epsilon, random
):
    samples = [random.normal(3 * k, 1, (size, 2)) for k, size in enumerate(sizes)]
    limit = overlap(*samples).radius

    def least_sum(radius):
        sums = []
        for angle, offset in random.uniform([0, 0], [np.pi / 2, 4], (60, 2)):
            scores = [x @ [np.cos(angle), np.sin(angle)] - offset for x in samples]
            tails = [
                log_ndtr(sign * x / epsilon**0.5) for sign, x in zip((1, -1), scores, strict=True)
            ]
            sums.append(sum(worst_case_probability(x, radius / epsilon).value for x in tails))
        return min(sums)

    assert least_sum(limit) >= 1 - 1e-6
    assert least_sum(limit / 20) < 0.9


def test_the_map_has_each_regime_and_no_detector_beats_a_coin_past_the_limit(monkeypatch):
    monkeypatch.setattr(regimes, "MOONS_EPSILONS", (0.05,))
    monkeypatch.setattr(regimes, "TABLE_EPSILONS", (0.01,))
    fits = pd.DataFrame(repeat("regimes", 3, range(2)))
    impossible = fits.query("dataset == 'moons' and is_impossible")
    assert len(impossible) and (impossible["true"] >= 0.5).all()
    summary = regimes_summary(fits).set_index(["dataset", "x"])
    assert summary.loc[("moons", 0.01), "binding_share"] == 1
    assert summary.loc[("breast_cancer", 0.1), ["idle_share", "difference"]].tolist() == [1, 0]
    assert summary.loc[("breast_cancer", 1), "impossible_share"] == 1
