"""Where an answer would be wrong or data would be lost, the command refuses and names the cure."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from sklearn.model_selection import LeaveOneOut, cross_val_score

from sinkhorn_detector import GuaranteeWarning, InputWarning, SinkhornDetector
from sinkhorn_detector.samples.dependence import find_dependence

pytestmark = pytest.mark.filterwarnings("ignore::sinkhorn_detector.Note")
FAST = {"features": "linear"}


def patients(count, seed):
    """The class goes with the glucose, and with nothing else."""
    random = np.random.default_rng(seed)
    is_ill = np.arange(count) % 2
    return pd.DataFrame(
        {
            "glucose": (5 + 0.5 * random.normal(size=count) + 1.5 * is_ill).round(3),
            "height": random.normal(170, 9, count).round(2),
            "status": np.array(["healthy", "cancer"])[is_ill],
        }
    )


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def fit(run):
    def call(table, flags="", code=0):
        table.to_csv("train.csv", index=False)
        words = f"--label status --features linear -o m.skd {flags}".split()
        return run("fit", "train.csv", *words, code=code)

    return call


@pytest.fixture
def use(run):
    def call(command, table, flags="", code=0):
        table.to_csv("new.csv", index=False)
        return run(command, "m.skd", "new.csv", *flags.split(), code=code)

    return call


def detector(table, **settings):
    return SinkhornDetector(**FAST, **settings).fit(table.drop(columns="status"), table["status"])


@pytest.mark.parametrize("flags", ["--sensitivity 0.9", "--alpha 0.1", "--prevalence 0.1"])
def test_a_level_or_a_prevalence_needs_a_null(flags, fit):
    table = patients(60, 0)
    assert "--null cancer or --null healthy" in fit(table, flags, code=1).err
    assert "sensitivity" in fit(table, f"{flags} --classes healthy cancer").out
    assert "sensitivity" in fit(table.replace({"healthy": "No", "cancer": "Yes"}), flags).out


def test_python_needs_a_null_too():
    table = patients(60, 0)
    with pytest.raises(ValueError, match="null='healthy'"):
        detector(table, alpha=0.1)
    unnamed = detector(table)
    new = patients(40, 1)
    y = new.pop("status")
    with pytest.raises(ValueError, match="a prevalence depends"):
        unnamed.performance(prevalence=0.1)
    with pytest.raises(ValueError, match="a prevalence depends"):
        unnamed.adapt(new, prevalence=0.1)
    with pytest.raises(ValueError, match="a level depends"):
        unnamed.set_params(alpha=0.1).calibrate(new, y)
    with pytest.raises(ValueError, match="fit it again with null='healthy'"):
        unnamed.set_params(null="healthy").calibrate(new, y)
    named = unnamed.set_params(null="cancer").calibrate(new, y)
    assert named.performance(prevalence=0.1).classes == ("cancer", "healthy")


def test_without_a_null_each_class_is_spoken_of_by_name(fit, use, tmp_path):
    said = fit(patients(60, 0), "--report fit.html").out
    said += use("evaluate", patients(40, 1), "--label status --report new.html").out
    said += (tmp_path / "new.html").read_text() + (tmp_path / "fit.html").read_text()
    assert not re.search(
        r"(?i)sensitivity|specificity|type I|\bnull\b", re.sub(r'src=".*?"', "", said)
    )
    assert "cancer called rightly" in said


def test_calibrate_needs_labels_or_the_class_of_all_rows(fit, use):
    fit(patients(60, 0), "--null healthy")
    new = patients(60, 1).query("status == 'healthy'").drop(columns="status")
    assert "--all CLASS" in use("calibrate", new, "--alpha 0.1 -o n.skd", code=1).err
    said = use("calibrate", new, "--alpha 0.1 -o n.skd --all Healthy --json").out
    assert json.loads(said)["rows"] == [30, 0]


def test_only_what_training_saw_is_the_rest(fit, use):
    table = patients(60, 0)
    fit(table, "--classes healthy rest")
    new = patients(20, 1)
    new.loc[4, "status"] = "healthy."
    for flags in ("", "--classes healthy rest"):
        assert "never saw 'healthy.'" in use("evaluate", new, f"--label status {flags}", code=1).err
    grades = table.assign(status=[0, 2] * 29 + [1, "pending"])
    assert "'pending' in row 61" in fit(grades, "--classes <1 rest", code=1).err
    fit(grades[:-1], "--classes <1 rest")
    assert "'pending' is neither" in use("evaluate", grades, "--label status", code=1).err


@pytest.mark.parametrize("factor", [18, 2.2, 1 / 18, np.nan])
def test_a_weighty_column_in_another_unit_or_blank_is_refused(factor, fit, use):
    table = patients(60, 0)
    fit(table)
    new = patients(40, 1)
    spoilt = new.assign(glucose=new["glucose"] * factor)
    refusal = use("predict", spoilt, code=1)
    assert "'glucose'" in refusal.err
    assert not refusal.out
    assert len(use("predict", spoilt, "--score-all").out.split()) == 41
    with pytest.raises(ValueError, match=r"'glucose'.*score_all=True"):
        detector(table).predict(spoilt.drop(columns="status"))


def test_adapt_takes_rows_that_have_moved_and_then_judges_them(fit, use):
    fit(patients(60, 0))
    new = patients(100, 1)
    moved = new.assign(glucose=new["glucose"] * 18)
    use("adapt", moved, "-o m.skd")
    decisions = pd.read_csv(io.StringIO(use("predict", moved).out))["decision"]
    assert (decisions == new["status"]).mean() > 0.8


def test_a_blank_column_without_weight_refuses_nothing(fit, use):
    fit(patients(60, 0))
    assert use("predict", patients(40, 1).assign(height=np.nan)).out.startswith("decision,score\n")


def test_a_few_rows_are_left_undecided_and_counted(fit, use):
    table = patients(60, 0)
    fit(table, "--null healthy")
    new = patients(40, 1)
    new.loc[[1, 3], "glucose"] = np.nan, 400
    answers = pd.read_csv(io.StringIO(use("predict", new, "--p-values").out))
    assert answers.index[answers["undecided"] == "yes"].tolist() == [1, 3]
    assert answers.loc[[1, 3], ["decision", "score", "p_value"]].isna().all(axis=None)
    assert answers["why_undecided"].dropna().tolist() == [
        "no value in 'glucose'",
        "far outside the training range in 'glucose'",
    ]
    counts = json.loads(use("evaluate", new, "--label status --json").out)["validation"]["counts"]
    assert (counts["h2"]["undecided"], sum(counts["h2"].values())) == (2, 20)

    fitted = detector(table, null="healthy")
    X = new.drop(columns="status")
    with pytest.warns(InputWarning, match="2 of 40 rows cannot be judged"):
        decided, predicted = fitted.decide(X), fitted.predict(X)
        performance = fitted.performance(X, new["status"])
    assert [row for row in range(40) if decided[row] != predicted[row]] == [1, 3]
    assert performance.undecided == (0, 0.1)


def test_blanks_that_training_had_as_often_are_judged(fit, use):
    table, new = patients(90, 0), patients(45, 1)
    for frame in (table, new):
        frame.loc[::3, "glucose"] = np.nan
    fit(table)
    assert "undecided" not in use("predict", new).out


def test_an_unknown_word_is_named_and_cross_validation_goes_on(fit, use):
    table = patients(30, 0)
    table["glucose"] = np.where(table["status"] == "cancer", "high", "normal")
    fit(table)
    assert "never saw 'hi' in 'glucose'" in use("predict", table.replace("high", "hi"), code=1).err
    table.loc[0, "glucose"] = "low"
    X, y = table.drop(columns="status")[:12], table["status"][:12]
    with pytest.warns(UserWarning, match="cannot be judged|gives the class away|chance"):
        scores = cross_val_score(
            SinkhornDetector(**FAST), X, y, cv=LeaveOneOut(), error_score="raise"
        )
    assert scores[1:].all()


@pytest.mark.parametrize("code", [-999, 9999, "ND"])
def test_a_code_must_be_declared(code, fit, use):
    table = patients(60, 0)
    coded = table.astype(object)
    coded.loc[[3, 8], "height"] = code
    assert f"--missing={code}" in fit(coded, code=1).err
    with pytest.raises(ValueError, match=r"missing=\["):
        detector(coded)
    fit(table)
    assert f"--missing={code}" in use("predict", coded, code=1).err
    blank = coded.mask(coded == code)
    assert use("predict", coded, f"--missing={code}").out == use("predict", blank).out

    fitted = detector(table)
    coded, blank = (frame.drop(columns="status").infer_objects() for frame in (coded, blank))
    with pytest.raises(ValueError, match=str(code)):
        fitted.predict(coded)
    expected = fitted.decision_function(blank)
    np.testing.assert_allclose(fitted.set_params(missing=[code]).decision_function(coded), expected)


def test_nd_can_be_declared_undetected_and_a_number_a_measurement(fit, use):
    table = patients(60, 0).astype(object)
    table.loc[3, "height"] = "ND"
    fit(table, "--undetected ND")
    assert use("predict", table).out == use("predict", table.replace("ND", "<LOD")).out
    fit(table.replace("ND", 999), "--keep height")
    use("predict", table.replace("ND", 999))


def test_only_an_earlier_output_of_the_same_kind_is_replaced(fit, use, tmp_path):
    table = patients(60, 0)
    table.to_excel("data.xlsx")
    for _ in range(2):
        fit(table, "--report r.html")
        for name in ("p.csv", "p.xlsx", "p.json", "p.parquet", "p.tsv.gz"):
            use("predict", table, f"-o {name} --id height --explain")
    pd.read_csv("p.csv").assign(checked="yes").to_csv("added.csv", index=False)
    with pd.ExcelWriter("p.xlsx", mode="a") as book:
        table.to_excel(book, sheet_name="mine")
    for name in ("data.xlsx", "added.csv", "p.xlsx", "r.html"):
        before = (tmp_path / name).read_bytes()
        assert "it exists" in use("predict", table, f"-o {name} --id height", code=1).err
        assert "it exists" in fit(table, f"-o {name}", code=1).err
        with pytest.raises(ValueError, match="it exists"):
            SinkhornDetector.load("m.skd").save(name)
        if name != "r.html":
            assert "it exists" in fit(table, f"--report {name}", code=1).err
        assert (tmp_path / name).read_bytes() == before


@pytest.mark.parametrize("flags", ["", "--label status"])
def test_rows_of_a_new_site_are_not_lost(flags, fit, use):
    fit(patients(60, 0))
    first, second = patients(30, 1), patients(30, 2)
    use("adapt", first, f"-o m.skd {flags}")
    assert "30 row(s) of a new site" in use("adapt", second, f"-o m.skd {flags}", code=1).err
    use("adapt", pd.concat([first, second]), f"-o m.skd {flags}")


def test_a_level_that_cannot_be_assured_is_refused(fit, use):
    fit(patients(60, 0), "--null healthy")
    for flags, cause in (
        ("--label status --alpha 0.02", "needs at least 49"),
        ("--label status --alpha 0.3 --delta 0.3", "calibrate on other rows"),
        ("--alpha 0.3", "assures no level"),
    ):
        assert cause in use("adapt", patients(30, 1), f"-o n.skd {flags}", code=1).err
    copies = pd.concat([patients(16, 2)] * 5)
    assert "--no-group" in fit(copies, "--null healthy --alpha 0.1 --delta 0.1", code=1).err


def test_a_validation_that_refutes_the_level_says_so_first(fit, use, tmp_path):
    table = patients(80, 0).assign(record_id=np.arange(80))
    fit(table, "--null healthy --alpha 0.1")
    new = patients(200, 1)
    assert "fails" not in use("evaluate", new, "--label status").out
    moved = new.assign(glucose=new["glucose"] + 0.8)
    moved = pd.concat([moved, moved[:5]])
    first = use("evaluate", moved, "--label status --report r.html").out.splitlines()[0]
    assert re.fullmatch(
        r"The level fails .* level is 0.1 and training led one to expect 0.\d+", first
    )
    page = (tmp_path / "r.html").read_text()
    assert page.index("The level fails") < page.index("The detector tells")
    assert "not kept here" in page
    assert "column “status”" in page
    assert "row(s) repeat others" in page
    assert not re.search(r"--[a-z]", page)
    with pytest.warns(GuaranteeWarning, match="the level fails"):
        SinkhornDetector.load("m.skd").error_bounds(moved[:200], moved["status"][:200])


@pytest.mark.parametrize(
    "column",
    [
        5000 + np.cumsum(np.arange(60) % 7 + 1),
        np.random.default_rng(0).permutation(200)[:60],
        [f"{day % 28 + 1:02}/08/2021" for day in range(60)],
        [f"{day % 5 + 1} Aug 2021" for day in range(60)],
    ],
)
def test_running_numbers_and_dates_are_left_out(column, fit):
    assert "left out 'extra'" in fit(patients(60, 0).assign(extra=column)).err


def test_a_long_table_is_refused_but_repeated_visits_are_not(fit):
    wide = patients(30, 0).assign(patient_id=[f"P{i}" for i in range(30)])
    long = wide.melt(["patient_id", "status"], var_name="what", value_name="amount")
    assert "one column for each 'what'" in fit(long, code=1).err
    visits = wide.assign(height=wide["glucose"] + 0.1).melt(
        ["patient_id", "status"], var_name="when", value_name="amount"
    )
    assert "used as the group" in fit(visits).err


def test_a_column_in_two_units_is_named(fit):
    table = patients(60, 0)
    table.loc[::3, "height"] *= 1000
    assert "warning: 'height' may be in two units" in fit(table).err


def test_only_a_batch_that_is_used_is_warned_of(fit, random):
    table = patients(300, 0)
    group = np.where(random.random(300) < 0.8, table["status"] == "cancer", np.arange(300) // 2 % 2)
    table["height"] += 30 * group
    kinds = np.array(["a", "b"])[group]
    assert "warning: 'plate' goes with" in fit(table.assign(plate=kinds)).err
    assert "warning" not in fit(table.assign(plate=kinds), "--ignore plate").err
    assert "warning" not in fit(table.assign(sex=kinds)).err


def test_a_file_that_is_sorted_by_a_flag_in_stretches_is_no_time_series(random):
    rows = np.column_stack([random.normal(size=(400, 12)), np.arange(400) // 45 % 2])
    assert find_dependence(rows, np.arange(400) % 2) is None


def test_one_set_of_bounds_is_printed_with_the_reason_why_it_is_wide(fit, random):
    wide = patients(30, 0).assign(**{name: random.normal(size=30) for name in "abc"})
    done = fit(pd.concat([wide] * 2))
    assert "count 15 + 15 independent rows, and not 30 + 30: 30 row(s)" in done.out
    assert done.out.count("at most") == 3
    assert "note: 30 row(s) are copies" in done.err
