import numpy as np
import pandas as pd
import pytest

from study.theory import repeat


def measured(name, repeats):
    return pd.DataFrame(repeat({"experiment": name, "seed": 3, "repeats": repeats}))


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
