import numpy as np
import pandas as pd
import pytest
from scipy.special import log_ndtr

from sinkhorn_detector.core.risk import worst_case_probability
from study.seeds import generator
from study.theory import repeat, true_worst_case


def measured(name, repeats):
    return pd.DataFrame(repeat(name, 3, range(repeats)))


def power(table):
    medians = table.groupby("x")["y"].median()
    return np.polyfit(np.log(medians.index), np.log(medians), 1)[0]


def test_random_feature_error_falls_as_the_root_of_their_number():
    assert power(measured("random_features", 10)) == pytest.approx(-0.5, abs=0.07)


def test_the_sampled_optimum_converges():
    table = measured("sampled_optimum", 6)
    errors = (table["y"] - table["truth"]).abs().groupby(table["x"]).mean()
    assert (table["status"] == "optimal").all()
    assert errors[128] < min(0.03, errors[2] / 3)


def test_the_variance_term_leaves_a_smaller_remainder():
    series = dict(list(measured("variance_expansion", 5).groupby("series")))
    assert power(series["after the mean"]) == pytest.approx(0.5, abs=0.03)
    assert power(series["after the variance term"]) == pytest.approx(1, abs=0.05)


def test_the_wasserstein_limit_is_reached():
    table = measured("wasserstein_limit", 5)
    assert 0.8 < power(table[table["x"] < 0.02]) <= 1
    assert table.loc[table["x"] == table["x"].min(), "y"].max() < 2e-4


def test_the_relaxations_are_ordered():
    values = measured("relaxations", 2).pivot(index=["repeat", "x"], columns="series", values="y")
    assert (values["exact"] <= values["cvar"] + 1e-6).all()
    assert (values["cvar"] < values["hinge"]).all()


def test_the_gap_to_the_wasserstein_limit_has_the_logarithm_that_we_derive():
    ratios = measured("wasserstein_limit", 1).eval("y / x")
    distances = np.sort(np.abs(generator(3, "wasserstein_limit", 0).normal(1.0, 0.4, 20)))
    spent = np.cumsum(distances**2 / 2) / 20
    whole = np.searchsorted(spent, 0.05)
    last_cost = distances[whole] ** 2 / 2
    moved = whole / 20 + (0.05 - spent[whole - 1]) / last_cost
    # Each moved row costs (epsilon / 2) log(1 / epsilon) more, which the last one must make up for.
    for_each_decade = moved * 0.05 * np.log(10) / (2 * last_cost)
    assert ratios[0] - ratios[1] == pytest.approx(for_each_decade, rel=0.02)


def test_the_added_error_goes_with_the_cube_root_of_the_radius():
    assert power(measured("radius_expansion", 3)) == pytest.approx(1 / 3, abs=0.04)


@pytest.mark.parametrize("radius", [0.01, 0.1])
def test_integrating_on_the_grid_gives_a_half_planes_worst_case(radius, random):
    rows = random.normal(0.6, 0.2, (10, 2))
    plane = true_worst_case.Plane(rows)
    edge = plane.axes[0][np.searchsorted(plane.axes[0], 0)] - true_worst_case.STEP / 2
    wrong = plane.nodes[:, 0] < edge
    error, at_home = true_worst_case.worst_case(plane, wrong, ~wrong, rows, 0.05, radius)
    exact = worst_case_probability(log_ndtr((edge - rows[:, 0]) / 0.05**0.5), radius / 0.05)
    assert error == pytest.approx(exact.value, abs=0.005)
    assert at_home == pytest.approx(1 - error)


def test_the_true_worst_case_is_measured_on_the_whole_grid():
    table = measured("true_worst_case", 1)
    assert len(table.query("draws == 10")) == 9
    assert (table.query("radius >= 10 * epsilon")["true"] > table["sampled"].max()).all()


def test_the_papers_algorithms_are_timed_on_the_same_problems():
    assert measured("first_order", 1)["is_near"].tolist() == [True, True]
    assert measured("exact_on_hdgm", 1).groupby("series")["x"].nunique().tolist() == [10, 10]
