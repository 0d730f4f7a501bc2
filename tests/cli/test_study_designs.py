"""Files from ordinary studies on which a bound could be false, or a design could fool us."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

FILES = Path(__file__).parents[1] / "data/designs"


@pytest.fixture
def fit(run, tmp_path):
    def call(name, *options, label="group"):
        path = FILES / (name if "." in name else f"{name}.csv")
        done = run("fit", path, "--label", label, "-o", tmp_path / "m", "--json", *options)
        return json.loads(done.out) | {"said": done.err}

    return call


@pytest.fixture
def evaluate(run, tmp_path):
    def call(name, label="group"):
        path = FILES / (name if "." in name else f"{name}_new.csv")
        done = run("evaluate", tmp_path / "m", path, "--label", label, "--json")
        return json.loads(done.out) | {"said": done.err}

    return call


@pytest.mark.parametrize(
    ("name", "most"), [("symptoms", 0.3), ("below_limit", 0.3), ("titre", 0.26)]
)
def test_ties_are_data(name, most, fit, evaluate):
    fitted, new = fit(name, "--null", "control"), evaluate(name)
    assert fitted["subjects"] == fitted["rows"]
    assert sum(new["bounds"]["rows"]) == len(pd.read_csv(FILES / f"{name}_new.csv"))
    assert new["max_error"] < most
    for kind, right in (("type1", "specificity"), ("type2", "sensitivity")):
        error = 1 - new["validation"][right]["value"]
        assert error <= min(new["bounds"][kind], fitted["bounds"][kind])


def test_the_level_is_that_of_the_saved_rule_on_a_whole_number_score(fit, evaluate):
    fitted = fit("one_score", "--null", "control", "--alpha", "0.05")
    specificity = evaluate("one_score")["validation"]["specificity"]["value"]
    assert 1 - specificity <= min(0.08, fitted["bounds"]["type1"])


def test_later_visits_of_trained_patients_prove_nothing(fit, evaluate):
    fit("visits", label="y")
    assert evaluate("visits", label="y")["bounds"] is None


@pytest.mark.parametrize(
    ("name", "group"),
    [("replicates", "sample"), ("loose_visits", "patient_id"), ("paired", "patient")],
)
def test_subjects_are_found(name, group, fit):
    fitted = fit(name)
    assert fitted["group"] == group
    assert fitted["group"] not in fitted["columns"]
    assert "--no-group" in fitted["said"]
    assert fit(name, "--no-group")["group"] is None


@pytest.mark.parametrize("name", ["replicates", "time_order"])
def test_dependent_noise_gets_no_good_bound(name, fit, evaluate):
    fitted, new = fit(name, "--null", "control"), evaluate(name)
    assert sum(fitted["subjects"]) <= sum(fitted["rows"]) / 3
    for kind, right in (("type1", "specificity"), ("type2", "sensitivity")):
        assert 1 - new["validation"][right]["value"] <= fitted["bounds"][kind]


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("batch", "", "'batch' goes with both the class and the measurements"),
        ("batch_full", "", "cannot be told apart"),
        ("batch_full", "--ignore batch", "cannot be told apart"),
        ("absent", "", "go with the class, and are used"),
    ],
)
def test_a_design_that_misleads_is_named(name, options, words, fit):
    said = fit(name, *options.split())["said"]
    assert words in said
    assert "--ignore" not in said


def test_telling_blanks_are_used(fit, evaluate):
    fit("absent")
    assert evaluate("absent")["max_error"] < 0.08


def test_skew_costs_little_and_draws_no_warning(fit, evaluate):
    raw, logged = (fit(name) and evaluate(name) for name in ("intensities", "intensities_log"))
    assert raw["max_error"] <= logged["max_error"] + 0.02
    assert not raw["said"]


def test_labels_are_joined_by_id(fit, run, tmp_path):
    labels = pd.read_csv(FILES / "metadata.csv")
    labels[labels["sample"] != "S07"].to_csv(tmp_path / "some.csv", index=False)
    assert "no row for 1 id(s): 'S07'" in fit("features", "--labels", tmp_path / "some.csv")["said"]
    joined = pd.read_csv(FILES / "features.csv").merge(labels)
    joined.to_csv(tmp_path / "joined.csv", index=False)
    fitted = fit("features", "--labels", FILES / "metadata.csv")
    assert fitted["held_out"] == fit(str(tmp_path / "joined.csv"))["held_out"]
    new = joined.assign(m1=joined["m1"] + 0.123, m2=joined["m2"] * 1.01).drop(columns="group")
    new.assign(sample="N" + new["sample"]).to_csv(tmp_path / "new.csv", index=False)
    labels.assign(sample="N" + labels["sample"]).to_csv(tmp_path / "new_labels.csv", index=False)
    data = [tmp_path / "m", tmp_path / "new.csv", "--labels", tmp_path / "new_labels.csv"]
    for command, *output in (
        ["evaluate"],
        *([x, "-o", tmp_path / "n"] for x in ("calibrate", "adapt")),
    ):
        result = json.loads(run(command, *data, "--label", "group", "--json", *output).out)
        assert result["bounds"]["rows"] == [25, 25]


def test_classes_are_merged_by_name(fit):
    assert fit("grades", "--classes", "none,mild", "moderate,severe")["rows"] == [30, 30]


def test_a_sensitivity_and_predictive_values(fit, evaluate):
    options = ["--null", "control", "--sensitivity", "0.9", "--prevalence", "0.1"]
    fitted = fit("case_control", *options)
    own = fitted["performance"]
    found, false = 0.1 * own["sensitivity"], 0.9 * (1 - own["specificity"])
    assert own["ppv_bound"] < own["ppv"] == pytest.approx(found / (found + false))
    assert own["sensitivity_bound"] == pytest.approx(1 - fitted["bounds"]["type2"])
    assert fitted["held_out"]["type2"]["interval"][1] == fitted["bounds"]["type2"]
    assert evaluate("case_control")["validation"]["sensitivity"]["value"] > 0.85


def test_people_called_max_get_a_decision(fit, run, tmp_path):
    fit("case_control")
    printed = run("predict", tmp_path / "m", FILES / "named_max.csv").out
    assert pd.read_csv(io.StringIO(printed))["decision"].count() == 5


def test_svmlight_keeps_the_training_files_base(fit, evaluate):
    fit("sparse.svm", label="y")
    assert evaluate("sparse_new.svm", label="y")["max_error"] == 0


@pytest.mark.parametrize(
    ("name", "h1", "categories"),
    [
        ("wards.dta", "0", ["pain"]),
        ("ends.dta", "ill", []),
        ("cell.mat", "healthy", []),
        ("scalar.mat", "0", []),
        ("sparse.arff", "u", []),
        ("quoted.arff", "u", ["c"]),
        ("nonascii.arff", "erkältet", []),
        ("level6.csv.bz2", "u", []),
    ],
)
def test_formats(name, h1, categories, fit):
    fitted = fit(name, *(["--ignore", "ward"] * (name == "wards.dta")), label="y")
    assert (fitted["h1"], fitted["category_columns"]) == (h1, categories)


def test_one_row_of_a_matrix_is_a_row(fit, run, tmp_path):
    fit("cell.mat", label="y")
    assert len(run("predict", tmp_path / "m", FILES / "one.mat").out.splitlines()) == 2


def test_a_stray_cell_is_refused(run, tmp_path):
    done = run("fit", FILES / "stray_cell.ods", "--label", "y", "-o", tmp_path / "m", code=1)
    assert "over the limit" in done.err


def test_long_ids_beside_a_null_are_copied_exactly(fit, run, tmp_path):
    fit("long_ids.parquet", "--ignore", "id", label="y")
    printed = run("predict", tmp_path / "m", FILES / "long_ids.parquet", "--id", "id").out
    ids = pd.read_parquet(FILES / "long_ids.parquet", dtype_backend="pyarrow")["id"].dropna()
    assert all(f"\n{own}," in printed for own in ids)
