"""Made-up results give each verdict."""

import numpy as np
import pandas as pd
import pytest

from study.claims import experiments, propositions
from study.claims.verdicts import Estimate
from study.summaries.by_trial import paired_differences

SPECS = {
    "my_moons": {"source": "moons", "noise": 0.25},
    "hdgm": {"source": "hdgm", "mean_scale": 1.0},
    "lung": {"source": "lung_cancer"},
    "sepsis": {"source": "sepsis"},
}
SIZES = {"my_moons": 40, "hdgm": 20, "lung": 12, "sepsis": 20000}
TEST_ROWS = {"my_moons": "fresh", "hdgm": "fresh", "lung": "resplit", "sepsis": "resplit"}


def trials(dataset, method, mean, spread=0.01, count=50, **columns):
    errors = mean + spread * (-1.0) ** np.arange(count)
    facts = {"dataset": dataset, "method": method, "train_size": SIZES[dataset], "test_size": 10}
    facts |= {"status": "optimal", "fit_seconds": 1.0} | columns
    return pd.DataFrame({"trial": range(count), "max_error": errors, **facts})


def verdicts(*parts, specs=SPECS):
    found = experiments.findings(pd.concat(parts), {"specs": specs, "test_rows": TEST_ROWS})
    return {(finding.claim, finding.comparison): finding.verdict for finding in found}


@pytest.mark.parametrize(
    ("mean", "spread", "count", "expected"),
    [
        (0.16, 0.01, 50, "reproduced"),
        (0.19, 0.01, 50, "not reproduced"),
        (0.16, 0.1, 50, "inconclusive"),
        (0.01, 0, 1, "inconclusive"),
    ],
)
def test_a_printed_figure(mean, spread, count, expected):
    found = verdicts(trials("my_moons", "exact", mean, spread, count))
    assert found["figure1-error", "as printed"] == expected


def test_a_stand_in_tests_nothing_however_well_we_do():
    assert verdicts(trials("sepsis", "cvar", 0.02)) == {
        ("table1-sepsis", "as printed"): "not testable"
    }


def test_being_best_is_judged_against_the_best_baseline_of_the_same_comparison():
    errors = {"cvar": 0.2, "nn": 0.5, "mmd": 0.5, "wdro": 0.1}
    errors |= {"cvar-tuned": 0.3, "nn-tuned": 0.5, "mmd-tuned": 0.5, "wdro-tuned": 0.3}
    # The errors vary much between trials, but their paired differences do not.
    found = verdicts(*(trials("hdgm", name, mean, 0.1) for name, mean in errors.items()))
    assert found["figure2-best-cvar", "as printed"] == "not reproduced"
    assert found["figure2-best-cvar", "tuned alike"] == "reproduced"


def test_trials_that_resplit_the_same_rows_count_for_less():
    assert (
        verdicts(trials("lung", "cvar", 0.4, 0.2))["table1-lung_cancer", "as printed"]
        == "inconclusive"
    )


def test_solves_that_were_cut_prove_no_optimum_and_no_time():
    found = verdicts(trials("my_moons", "exact", 0.1, status="work_limit"))
    assert found["global-optimum", "as printed"] == "not reproduced"
    assert found["figure1-time", "as printed"] == "inconclusive"
    found = verdicts(trials("my_moons", "exact", 0.1))
    assert (
        found["global-optimum", "as printed"] == found["figure1-time", "as printed"] == "reproduced"
    )


@pytest.mark.parametrize(("seconds", "expected"), [(3, "reproduced"), (1, "not reproduced")])
def test_exact_being_the_slower(seconds, expected):
    found = verdicts(trials("hdgm", "exact", 0, fit_seconds=seconds), trials("hdgm", "cvar", 0))
    assert found["figure2-time", "as printed"] == expected


def test_data_that_is_not_the_papers_gets_no_verdict():
    easier = SPECS | {"my_moons": {"source": "moons", "noise": 0.05}}
    assert verdicts(trials("my_moons", "exact", 0), specs=easier) == {}
    assert verdicts(trials("my_moons", "exact", 0, train_size=400)) == {}


@pytest.mark.parametrize(("holds", "expected"), [(True, "reproduced"), (False, "not reproduced")])
def test_the_propositions(holds, expected):
    grid = pd.DataFrame([{"repeat": i, "x": x} for i in range(3) for x in (1, 2, 4, 8)])
    rising = grid.assign(y=grid["x"] ** (1.0 if holds else 0.3))
    tables = {
        "random_features": grid.assign(y=grid["x"] ** (-0.5 if holds else -0.2)),
        "sampled_optimum": grid.assign(y=0.3, truth=0.3 if holds else 0.2),
        "variance_expansion": rising.assign(series="after the variance term"),
        "wasserstein_limit": rising,
        "relaxations": pd.concat(
            [
                grid.assign(series="cvar", y=0.5),
                grid.assign(series="hinge", y=0.6 if holds else 0.4),
            ]
        ),
    }
    assert [finding.verdict for finding in propositions.findings(tables)] == [expected] * 5


def test_differences_are_paired_within_a_comparison():
    errors = pd.concat(
        [
            trials("hdgm", "cvar", 0.3, 0.2, comparison="as printed"),
            trials("hdgm", "wdro", 0.25, 0.2, comparison="as printed"),
            trials("hdgm", "wdro-tuned", 0.1, comparison="tuned alike"),
        ]
    )
    (row,) = paired_differences(errors, TEST_ROWS)
    assert (row["method"], row["minus"], row["test_rows"]) == ("wdro", "cvar", "fresh")
    assert (row["difference"], row["difference_interval"]) == pytest.approx((-0.05, 0))


def test_one_stall_moves_no_verdict_on_times():
    stalled = np.where(np.arange(50) == 7, 1e5, 1.0)
    exact = [trials(name, "exact", 0, fit_seconds=stalled) for name in ("hdgm", "my_moons")]
    found = verdicts(*exact, trials("hdgm", "cvar", 0))
    assert found["figure2-time", "as printed"] == "not reproduced"
    assert found["figure1-time", "as printed"] == "reproduced"


def test_times_that_were_taken_back_to_back_come_first():
    timed = np.where(np.arange(50) < 10, 1.0, np.nan)
    exact = trials("hdgm", "exact", 0, fit_seconds=9.0, timed_seconds=timed)
    found = verdicts(exact, trials("hdgm", "cvar", 0, timed_seconds=timed))
    assert found["figure2-time", "as printed"] == "not reproduced"


@pytest.mark.parametrize(("count", "ends"), [(5, [np.nan] * 2), (6, [1, 6]), (20, [6, 15])])
def test_the_interval_of_a_median_is_that_of_the_sign_test(count, ends):
    estimate = Estimate.of_median(pd.Series(range(count, 0, -1)))
    np.testing.assert_array_equal([estimate.low, estimate.high], ends)
