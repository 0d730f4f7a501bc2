"""Made-up results give each verdict."""

import numpy as np
import pandas as pd
import pytest

from study.claims import algorithms, experiments, propositions
from study.claims.comparisons import JUDGED_METHODS
from study.claims.results import Study
from study.claims.settings import MOONS, setting_of
from study.claims.tables import verdict_tables
from study.claims.verdicts import Estimate
from study.summaries.by_trial import paired_differences
from study.summaries.times import comparable_seconds

SIZES = {"moons": [40], "hdgm": [2, 10, 20], "lung_cancer": [12], "sepsis": [20000]}
SIZES |= {"mnist01": [100], "mnist12": [100]}
TEST_ROWS = dict.fromkeys(SIZES, "fresh") | {"lung_cancer": "resplit", "sepsis": "resplit"}
METHODS = [name for names in JUDGED_METHODS.values() for name in names]


def trials(dataset, method, mean, spread=0.01, count=50, **columns):
    errors = mean + spread * (-1.0) ** np.arange(count)
    facts = {"dataset": dataset, "method": method, "test_size": 10, "status": "optimal"}
    rates = {"trial": range(count), "max_error": errors, "overall_error": errors / 2}
    return pd.concat(
        pd.DataFrame(rates | facts | {"train_size": size} | columns) for size in SIZES[dataset]
    )


def claims(*parts, readings=None):
    """Parts that name a reading are its trials."""
    rows = pd.concat([pd.DataFrame({"reading": []}, dtype=object), *parts], ignore_index=True)
    facts = {"error": "maximum", "readings": readings or {}, "methods": METHODS}
    datasets = {x: facts | {"name": x, "test_rows": TEST_ROWS[x]} for x in rows["dataset"]}
    study = Study(rows[rows["reading"].isna()], rows.dropna(subset="reading"), datasets)
    return verdict_tables(experiments.findings(study))["claims"].set_index(["claim", "comparison"])


def verdicts(*parts):
    return claims(*parts)["verdict"].to_dict()


def judged(judge, table):
    return verdict_tables(judge(table))["claims"].set_index("claim")


def reading(error="maximum", has_other_rows=False):
    return {"title": "another", "error": error, "has_other_rows": has_other_rows}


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
    found = verdicts(trials("moons", "exact", mean, spread, count))
    assert found["figure1-error", "as printed"] == expected


def test_a_single_runs_figure_comes_with_the_share_of_trials_that_reach_it():
    assert claims(trials("moons", "exact", 0.2, 0.1))["share_reaching"].tolist() == [0.5]


def test_a_stand_in_tests_nothing_however_well_we_do():
    found = verdicts(trials("sepsis", "cvar", 0.02))
    assert found == {("table1-sepsis", "as printed"): "not testable"}


def test_being_best_is_judged_against_the_best_baseline_of_the_same_comparison():
    errors = {"cvar": 0.2, "nn": 0.5, "mmd": 0.5, "wdro": 0.1}
    errors |= {"cvar-tuned": 0.3, "nn-tuned": 0.5, "mmd-tuned": 0.5, "wdro-tuned": 0.3}
    # The errors vary much between trials, but their paired differences do not.
    found = claims(*(trials("hdgm", name, mean, 0.1) for name, mean in errors.items()))
    assert found["verdict"].to_dict() == {
        ("figure2-best-cvar", "as printed"): "not reproduced",
        ("figure2-better-cvar", "as printed"): "not reproduced",
        ("figure2-best-cvar", "tuned alike"): "reproduced",
        # A tie is as good, and no better.
        ("figure2-better-cvar", "tuned alike"): "not reproduced",
    }
    assert set(found["sizes"]) == {"2 10 20"}


def test_two_sizes_are_too_few_to_judge_figure_2():
    rows = [trials("hdgm", name, 0.1).query("train_size > 2") for name in METHODS]
    assert verdicts(*rows) == {}


def test_lung_cancer_is_judged_on_its_own_rows_and_other_pools_are_not():
    lung = verdicts(trials("lung_cancer", "cvar", 0.4, 0.2))
    assert lung["table1-lung_cancer", "as printed"] == "not reproduced"
    pair = (
        trials("sepsis", name, mean, spread, test_size=20000)
        for name, mean, spread in (("cvar", 0.3, 0.2), ("hinge", 0.4, 0))
    )
    assert verdicts(*pair)["remark2-error-sepsis", "as printed"] == "inconclusive"


@pytest.mark.parametrize("mean", [0.1, 0.5])
def test_no_verdict_rests_on_a_fit_that_our_limit_cut(mean):
    found = verdicts(trials("moons", "exact", mean, status="work_limit"))
    assert found == {("figure1-error", "as printed"): "inconclusive"}


@pytest.mark.parametrize(
    ("main", "other", "expected"), [(0.1, 0.1, "all"), (0.1, 0.5, "some"), (0.5, 0.5, "none")]
)
def test_a_verdict_says_under_how_many_readings_it_holds(main, other, expected):
    parts = trials("moons", "cvar", main), trials("moons", "hinge", 0.3)
    # The reading changes one of the two methods, and the other stands as it is.
    changed = trials("moons", "cvar", other, reading="wide")
    (row,) = claims(*parts, changed, readings={"wide": reading()}).itertuples()
    assert (row.readings, row.holds_under) == (2, expected)


def test_a_reading_may_be_another_kind_of_error_or_another_data_set():
    found = claims(trials("lung_cancer", "cvar", 0.5), readings={"kind": reading("overall")})
    assert found[["verdict", "holds_under"]].to_numpy().tolist() == [["not reproduced", "some"]]
    found = claims(trials("mnist01", "cvar", 0.05), trials("mnist12", "cvar", 0.5))
    assert found["holds_under"].tolist() == ["some", "some"]


def test_a_narrow_verdict_does_not_survive_the_correction():
    narrow = trials("moons", "exact", 0.145, 0.1)
    assert claims(narrow)["survives_correction"].tolist() == [True]
    found = claims(narrow, *(trials("mnist01", name, 0.05) for name in METHODS))
    row = found.loc["figure1-error", "as printed"]
    assert (row["verdict"], row["survives_correction"]) == ("reproduced", False)


@pytest.mark.parametrize(
    ("mean", "expected"), [(0.3, "reproduced"), (0.1, "not reproduced"), (0.5, "not reproduced")]
)
def test_a_baselines_printed_error_can_be_missed_on_either_side(mean, expected):
    assert verdicts(trials("mnist01", "nn", mean)) == {
        ("table1-mnist01-nn", "as printed"): expected
    }


def test_data_that_is_not_the_papers_gets_no_verdict():
    assert setting_of({"source": "moons", "noise": 0.25}, [40]) is MOONS
    assert setting_of({"source": "moons", "noise": 0.05}, [40]) is None
    assert setting_of({"source": "moons", "noise": 0.25}, [400]) is None


@pytest.mark.parametrize(
    ("is_proven", "expected"), [(True, "reproduced"), (False, "not reproduced")]
)
def test_solves_that_the_printed_time_cut_prove_no_optimum_and_no_time(is_proven, expected):
    table = pd.DataFrame({"y": [264.0] * 6, "is_proven": is_proven, "gap": 0.1 * (not is_proven)})
    found = judged(algorithms.exact_on_moons, table)["verdict"]
    assert found.to_dict() == {"figure1-time": expected, "global-optimum": expected}


@pytest.mark.parametrize(("seconds", "expected"), [(3, "reproduced"), (1, "not reproduced")])
@pytest.mark.parametrize(
    ("judge", "slower"),
    [(algorithms.exact_on_hdgm, "exact-oa"), (algorithms.first_order, "cvar-conic")],
)
def test_one_algorithm_being_the_slower_whatever_one_stall_does(judge, slower, seconds, expected):
    times = {slower: np.where(np.arange(20) == 7, 1e5, seconds), "cvar-sgd": 1.0}
    facts = {"repeat": range(20), "x": 1, "is_near": True}
    table = pd.concat(pd.DataFrame(facts | {"series": x, "y": y}) for x, y in times.items())
    assert judged(judge, table)["verdict"].tolist() == [expected]


def test_the_true_worst_case_is_judged_over_the_grid_and_at_each_point():
    facts = {"repeat": range(5), "epsilon": 0.1, "draws": 10, "sampled": 0.2, "status": "optimal"}
    mild = pd.DataFrame(facts | {"radius": 0.1, "true": 0.25, "at_home": 0.8})
    wild = pd.DataFrame(facts | {"radius": 1.0, "true": 1.0, "at_home": 0.1})
    found = judged(algorithms.true_worst_case, pd.concat([mild, wild]))
    assert found[["verdict", "holds_under"]].to_numpy().tolist() == [["not reproduced", "some"]] * 3


@pytest.mark.parametrize(("holds", "expected"), [(True, "reproduced"), (False, "not reproduced")])
def test_the_propositions(holds, expected):
    grid = pd.DataFrame([{"repeat": i, "x": 10.0**-k} for i in range(3) for k in range(1, 10)])
    x = grid["x"]
    tables = {
        "random_features": grid.assign(y=x ** (-0.5 if holds else -0.2)),
        "sampled_optimum": grid.assign(y=0.3, truth=0.3 if holds else 0.2),
        "variance_expansion": grid.assign(
            y=x ** (1 if holds else 0.3), series="after the variance term"
        ),
        "wasserstein_limit": grid.assign(y=x if holds else -x * np.log(x)),
        "radius_expansion": grid.assign(y=x ** (2 / 3 if holds else 1 / 3)),
        "relaxations": pd.concat(
            [
                grid.assign(series="cvar", y=0.5),
                grid.assign(series="hinge", y=0.6 if holds else 0.4),
            ]
        ),
    }
    for name, judge in propositions.JUDGES.items():
        as_stated, *corrected = judged(judge, tables[name])["verdict"]
        assert as_stated == expected, name
        assert holds or set(corrected) <= {"reproduced"}, name


def test_differences_are_paired_within_a_comparison():
    errors = pd.concat(
        [
            trials("moons", "cvar", 0.3, 0.2, comparison="as printed"),
            trials("moons", "wdro", 0.25, 0.2, comparison="as printed"),
            trials("moons", "wdro-tuned", 0.1, comparison="tuned alike"),
        ]
    )
    (row,) = paired_differences(errors, TEST_ROWS, ["cvar", "wdro", "wdro-tuned"])
    assert (row["method"], row["minus"], row["test_rows"]) == ("wdro", "cvar", "fresh")
    assert (row["difference"], row["difference_interval"]) == pytest.approx((-0.05, 0))


def test_times_that_were_taken_back_to_back_come_first():
    errors = pd.DataFrame({"fit_seconds": [9.0, 9.0], "timed_seconds": [1.0, np.nan]})
    assert comparable_seconds(errors).median() == 1


@pytest.mark.parametrize(("count", "ends"), [(5, [np.nan] * 2), (6, [1, 6]), (20, [6, 15])])
def test_the_interval_of_a_median_is_that_of_the_sign_test(count, ends):
    estimate = Estimate.of_median(pd.Series(range(count, 0, -1)))
    np.testing.assert_array_equal(estimate.interval(0.05), ends)
