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
from study.summaries.intervals import half_width
from study.summaries.times import comparable_seconds

SIZES = {"moons": [40], "hdgm": [2, 10, 20], "lung_cancer": [12], "sepsis": [20000]}
SIZES |= {"mnist01": [50], "mnist12": [50]}
TEST_ROWS = dict.fromkeys(SIZES, "fresh") | {"lung_cancer": "resplit", "sepsis": "resplit"}
METHODS = [name for names in JUDGED_METHODS.values() for name in names]


def trials(dataset, method, mean, spread=0.01, count=50, **columns):
    errors = mean + spread * (-1.0) ** np.arange(count)
    facts = {"dataset": dataset, "method": method, "test_size": 10, "status": "optimal"}
    facts |= {"value": 0.2, "lower_bound": 0.2}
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
    return verdict_tables(experiments.findings(study))["claims"].set_index("claim")


def verdicts(*parts):
    return claims(*parts)["verdict"].to_dict()


def judged(judge, table):
    return verdict_tables(judge(table))["claims"].set_index("claim")


def reading(error="maximum", is_resized=False):
    sizes = {"has_other_rows": is_resized, "has_other_sizes": is_resized}
    return {"title": "another", "error": error} | sizes


@pytest.mark.parametrize(
    ("mean", "spread", "count", "expected"),
    [
        (0.16, 0.01, 50, "reproduced"),
        (0.19, 0.01, 50, "not reproduced"),
        (0.16, 0.1, 50, "inconclusive"),
        (0.01, 0, 4, "inconclusive"),
        (0.01, 0, 5, "reproduced"),
    ],
)
def test_a_printed_figure(mean, spread, count, expected):
    found = verdicts(trials("moons", "exact", mean, spread, count))
    assert found["figure1-error"] == expected


def test_a_single_runs_figure_comes_with_the_share_of_trials_that_reach_it():
    assert claims(trials("moons", "exact", 0.2, 0.1))["share_reaching"]["figure1-error"] == 0.5


def test_a_stand_in_tests_nothing_however_well_we_do():
    found = verdicts(*(trials("sepsis", x, 0.02 if x == "cvar" else 0.5) for x in METHODS))
    assert found == dict.fromkeys(["table1-sepsis", "table1-sepsis-better"], "not testable")


@pytest.mark.parametrize(
    ("wdro", "on_hdgm", "on_mnist"),
    [
        (0.1, "not reproduced", "not reproduced"),
        # A tie is the best, and no better.
        (0.2, "reproduced", "not reproduced"),
        (0.3, "reproduced", "reproduced"),
    ],
)
def test_a_lead_is_over_the_best_baseline_as_printed(wdro, on_hdgm, on_mnist):
    errors = {"cvar": 0.2, "nn": 0.5, "mmd": 0.5, "wdro": wdro}
    errors |= {"cvar-tuned": 0.9, "nn-tuned": 0.5, "mmd-tuned": 0.5, "wdro-tuned": 0.3}
    # The errors vary much between trials, but their paired differences do not.
    found = claims(*(trials(x, y, z, 0.1) for x in ("hdgm", "mnist01") for y, z in errors.items()))
    leads = found.loc[["figure2-best", "table1-mnist01-better"]]
    assert leads["verdict"].tolist() == [on_hdgm, on_mnist]
    assert leads[["sizes", "readings"]].to_numpy().tolist() == [["2 10 20", 1], ["50", 1]]


def test_beside_a_verdict_stands_what_the_ball_did():
    optima = np.resize([0, 0, 0.3, 1, 0], 50)
    (row,) = claims(trials("mnist01", "cvar", 0.05, value=optima)).itertuples()
    assert (row.idle_share, row.vacuous_share) == (0.6, 0.2)


@pytest.mark.parametrize(("bound", "expected"), [(0.2, "reproduced"), (0.1, "not reproduced")])
def test_a_global_optimum_needs_its_bound(bound, expected):
    assert verdicts(trials("moons", "exact", 0.1, lower_bound=bound))["global-optimum"] == expected


def test_two_sizes_are_too_few_to_judge_figure_2():
    rows = [trials("hdgm", name, 0.1).query("train_size > 2") for name in METHODS]
    assert verdicts(*rows) == {}


def test_a_verdict_has_the_interval_of_the_tables():
    rows = trials("lung_cancer", "cvar", 0.4, 0.2)
    (row,) = claims(rows).itertuples()
    assert (row.high - row.low) / 2 == pytest.approx(half_width(rows["max_error"], 10 / 12))


@pytest.mark.parametrize("mean", [0.1, 0.5])
def test_no_verdict_rests_on_a_fit_that_our_limit_cut(mean):
    found = verdicts(trials("moons", "exact", mean, status="work_limit"))
    assert set(found.values()) == {"inconclusive"}


@pytest.mark.parametrize(
    ("main", "other", "expected"), [(0.1, 0.1, "all"), (0.1, 0.5, "some"), (0.5, 0.5, "none")]
)
def test_a_verdict_says_under_how_many_readings_it_holds(main, other, expected):
    parts = [trials("hdgm", name, 0.3) for name in ("nn", "wdro", "mmd")]
    # The reading changes one of the methods, and the others stand as they are.
    parts += trials("hdgm", "cvar", main), trials("hdgm", "cvar", other, reading="wide")
    (row,) = claims(*parts, readings={"wide": reading()}).itertuples()
    assert (row.readings, row.holds_under) == (2, expected)


def test_another_number_of_images_is_no_reading():
    parts = (
        trials("mnist01", "cvar", 0.5),
        trials("mnist01", "cvar", 0, reading="x", train_size=100),
    )
    (row,) = claims(*parts, readings={"x": reading(is_resized=True)}).itertuples()
    assert (row.readings, row.holds_under) == (1, "none")


def test_a_reading_may_be_another_kind_of_error_or_another_data_set():
    found = claims(trials("lung_cancer", "cvar", 0.5, 0.001), readings={"kind": reading("overall")})
    assert found[["verdict", "holds_under"]].to_numpy().tolist() == [["not reproduced", "some"]]
    found = claims(trials("mnist01", "cvar", 0.05), trials("mnist12", "cvar", 0.5))
    assert found["holds_under"].tolist() == ["some"]


def test_a_narrow_verdict_does_not_survive_the_correction():
    narrow = trials("mnist01", "cvar", 0.0712, 0.1)
    assert claims(narrow)["survives_correction"].tolist() == [True]
    row = claims(narrow, trials("moons", "exact", 0.05)).loc["table1-mnist01"]
    assert (row["verdict"], row["survives_correction"]) == ("reproduced", False)


def test_data_that_is_not_the_papers_gets_no_verdict():
    assert setting_of({"source": "moons", "noise": 0.25}, [40]) is MOONS
    assert setting_of({"source": "moons", "noise": 0.05}, [40]) is None
    assert setting_of({"source": "moons", "noise": 0.25}, [400]) is None


@pytest.mark.parametrize(("is_proven", "seconds"), [(True, 264), (False, np.inf)])
def test_a_time_is_measured_and_a_solve_that_was_cut_has_none(is_proven, seconds):
    table = pd.DataFrame({"y": [264.0] * 6, "is_proven": is_proven, "processor": "Abacus"})
    (row,) = judged(algorithms.exact_on_moons, table).itertuples()
    assert (row.verdict, row.ours, row.hardware) == ("measured", seconds, "Abacus")


@pytest.mark.parametrize("seconds", [3, 1])
@pytest.mark.parametrize(
    ("judge", "slower"),
    [(algorithms.exact_on_hdgm, "exact-oa"), (algorithms.first_order, "cvar-conic")],
)
def test_so_is_a_ratio_of_times_whatever_one_stall_does(judge, slower, seconds):
    times = {slower: np.where(np.arange(20) == 7, 1e5, seconds), "cvar-sgd": 1.0}
    facts = {"repeat": range(20), "x": 1, "is_near": True}
    table = pd.concat(pd.DataFrame(facts | {"series": x, "y": y}) for x, y in times.items())
    (row,) = judged(judge, table).itertuples()
    assert (row.verdict, row.ours, row.high) == ("measured", seconds, seconds)


def test_the_worst_cases_are_judged_in_the_mildest_ball_and_the_others_are_readings():
    facts = {"repeat": range(5), "epsilon": 0.1, "draws": 10, "sampled": 0.2, "status": "optimal"}
    mild = pd.DataFrame(facts | {"radius": 0.1, "at_home": 0.8})
    wild = pd.DataFrame(facts | {"radius": 1.0, "at_home": 0.1})
    found = judged(algorithms.true_worst_case, pd.concat([wild, mild]))
    assert found[["verdict", "holds_under"]].to_numpy().tolist() == [["reproduced", "some"]]


@pytest.mark.parametrize(("holds", "expected"), [(True, "reproduced"), (False, "not reproduced")])
def test_the_propositions(holds, expected):
    grid = pd.DataFrame([{"repeat": i, "x": 10.0**-k} for i in range(5) for k in range(1, 10)])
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
        assert judged(judge, tables[name])["verdict"].tolist() == [expected], name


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
