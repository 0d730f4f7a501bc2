"""Files as people really keep them. Each stands for a kind of fault."""

import gzip
import io
import json
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from sklearn.metrics import get_scorer

from sinkhorn_detector import SinkhornDetector

FILES = Path(__file__).parents[1] / "data/files"
BASE = pd.read_csv(FILES / "base.csv")


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(FILES)


@pytest.fixture
def model(tmp_path):
    return tmp_path / "model.skd"


@pytest.fixture
def fit(run, model):
    def call(*arguments, label="group", code=0):
        labelled = ["--label", label] if label else []
        out, err = run("fit", *arguments, *labelled, "-o", model, "--json", code=code)
        return (json.loads(out) if out else None), err

    return call


@pytest.fixture
def predict(run, model):
    def call(*arguments):
        out, err = run("predict", model, *arguments)
        return pd.read_csv(io.StringIO(out), dtype={"sample": str}), err

    return call


def rates(result):
    return [result["held_out"][kind]["rate"] for kind in ("type1", "type2")]


def trained_on(model):
    return np.sort(SinkhornDetector.load(model)._model.sample.rows, axis=0)


@pytest.mark.parametrize(
    "name",
    [
        *(
            "base.csv.gz",
            "base.xls",
            "base.ods",
            "stata.dta",
            "weka.arff",
            "root_parts.xlsx",
            "units_row.csv",
        ),
        *("comments_mid.csv", "comments_end.csv", "comments_long.csv", "savetxt.txt"),
        *("r_write_table.tsv", "merged_label.xlsx", "merged_header.xlsx", "label_plus_minus.csv"),
        *("merged_label.ods", "merged_header.ods"),
    ],
)
def test_ordinary_files_give_the_clean_rows(name, fit, model):
    result, _ = fit(name)
    assert (result["rows"], result["columns"]) == ([20, 20], ["age", "crp", "alb"])
    np.testing.assert_allclose(trained_on(model), np.sort(BASE[result["columns"]], axis=0), 1e-6)


@pytest.mark.parametrize("name", ["pumps_strict", "pumps_fill", "pumps_hidden"])
def test_odd_workbooks(name, fit):
    assert fit(f"{name}.xlsx", label="state")[0]["rows"] == [48, 32]


@pytest.mark.parametrize(
    ("name", "column", "value"),
    [
        ("percent.csv", "ef", 34),
        ("percent_steps.csv", "ef", 45),
        ("currency.csv", "cost", 4934.83),
        ("currency_code.csv", "cost", 499.46),
        ("unit_long.csv", "glucose", 6.59),
        ("sorted_feature.csv", "glucose", 81),
        ("named_no.csv", "NO", 85),
        ("named_no.csv", "index", 19),
        ("lod_few.csv", "crp", 0.25),
        ("lod_most_few_levels.csv", "trop", 0.005),
        ("bool.csv", "smoker", 1),
    ],
)
def test_measurements_are_used_as_numbers(name, column, value, fit, model):
    result, err = fit(name)
    assert result["category_columns"] == []
    assert np.isclose(trained_on(model)[:, result["columns"].index(column)], value).any()
    assert ("detection limit" in err) == name.startswith("lod")


def test_not_detected_counts_as_low(fit, model):
    fit("lod_nd.csv", "--undetected", "ND")
    lowest = pd.to_numeric(pd.read_csv("lod_nd.csv")["trop"], errors="coerce").min()
    assert trained_on(model)[:38, 3] == pytest.approx(lowest / 2)


@pytest.mark.parametrize(
    ("name", "category"),
    [
        ("pain_none.csv", "none"),
        ("dipstick.csv", "-"),
        ("category_na.csv", "na"),
        ("merged_feature.xlsx", "a"),
        ("merged_feature.ods", "a"),
    ],
)
def test_words_are_categories(name, category, fit, predict, model):
    assert "filled" not in fit(name)[1]
    detector = SinkhornDetector.load(model)
    assert category in detector._fitted.encoder.schema.columns[-1].categories
    if name.endswith(".csv"):
        scores = detector.decision_function(pd.read_csv(name))
        np.testing.assert_allclose(scores, predict(name)[0]["score"], atol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "label", "words"),
    [
        (["label_none_three.csv"], "group", "3 classes"),
        (["pumps_formula.xlsx"], "state", "cell B2 holds a formula"),
        (["transposed.csv"], "group", "--transpose"),
        (["transposed.csv"], "gene", "--transpose"),
        (["genes_normal.csv", "genes_tumour.csv"], None, "--transpose"),
        (["nohead.csv"], "group", "--no-header"),
        (["nohead.csv"], "control", "--no-header"),
        (["sheet_per_class.xlsx"], "group", "--sheets"),
    ],
)
def test_ambiguous_files_name_the_cause(arguments, label, words, fit):
    _, err = fit(*arguments, label=label, code=1)
    assert words in err
    assert err.count("\n") == 1


@pytest.mark.parametrize(
    ("arguments", "label", "rows", "words"),
    [
        (["transposed.csv", "--transpose"], "group", [6, 6], ""),
        (["genes_normal.csv", "genes_tumour.csv", "--transpose"], None, [5, 5], ""),
        (["sheet_per_class.xlsx", "--sheets", "control", "case"], None, [20, 20], ""),
        (["totals_control.csv", "totals_case.csv"], None, [20, 20], "totals in row 22"),
        (["qualtrics.csv"], "Q4", [20, 20], "further header in rows 2, 3"),
        (["ticket.csv"], "group", [20, 20], "left out 'ticket'"),
        (["mrn.csv"], "group", [20, 20], "warning: 'MRN' alone gives the class away"),
        (["split_control.csv", "split_case.csv"], None, [20, 20], "warning: 'group' alone"),
        (["sentinel.csv", "--missing=-999"], "group", [20, 20], "missing cell(s)"),
    ],
)
def test_rows_and_remarks(arguments, label, rows, words, fit):
    result, err = fit(*arguments, label=label)
    assert result["rows"] == rows
    assert words in err


def test_a_clean_file_draws_no_warning(fit):
    assert "warning" not in fit("base.csv")[1]


def test_missing_codes_are_saved_with_the_model(fit, predict):
    result, err = fit("sentinel.csv", "--missing", "-999")
    assert "warning" not in err
    assert max(rates(result)) <= 0.25
    assert "missing cell(s)" in predict("sentinel.csv")[1]


@pytest.mark.parametrize("name", ["patient_id", "tag"])
@pytest.mark.parametrize("told", [False, True])
def test_a_subject_stays_in_one_fold_and_counts_once(name, told, fit, run, model, tmp_path):
    for part in ("repeated", "repeated_new"):
        frame = pd.read_csv(f"{part}.csv").rename(columns={"patient_id": name})
        frame.to_csv(tmp_path / f"{part}.csv", index=False)
    result, err = fit(tmp_path / "repeated.csv", *["--group", name] * told)
    assert (result["group"], result["bounds"]["rows"]) == (name, [8, 8])
    assert told or f"'{name}' are near-copies" in err
    new = json.loads(
        run("evaluate", model, tmp_path / "repeated_new.csv", "--label", "group", "--json").out
    )
    for kind, right in (("type1", "specificity"), ("type2", "sensitivity")):
        assert 1 - new["validation"][right]["value"] <= result["bounds"][kind]


def test_an_ordinary_category_is_not_a_subject(fit, tmp_path):
    frame = BASE.assign(ward=[f"W{i % 9}" for i in range(40)], site_id=[i % 5 for i in range(40)])
    frame.to_csv(tmp_path / "wards.csv", index=False)
    result, _ = fit(tmp_path / "wards.csv")
    assert (result["group"], result["category_columns"]) == (None, ["ward"])


@pytest.mark.parametrize(
    ("name", "decided"),
    [
        ("blank_new.csv", [1, 0, 1, 1]),
        ("total_new.csv", [1, 1, 1, 0]),
        ("units_row_new.csv", [0, 1, 1, 1, 1, 1]),
        ("footer_new.xlsx", [1, 1, 1, 1, 0, 0, 0]),
    ],
)
def test_decisions_line_up_with_the_rows(name, decided, fit, predict):
    fit("base.csv")
    decisions, err = predict(name)
    assert decisions["decision"].notna().tolist() == decided
    assert "no samples" in err


@pytest.mark.parametrize(
    "last",
    [",2000,100,1600,", "Mean,52.3,3.13,40,", "Source: ward 3, 2025", "sample,age,crp,alb,group"],
)
def test_other_last_rows_that_are_no_samples(last, fit, predict, tmp_path):
    sums = ",".join(map(str, BASE[["age", "crp", "alb"]].sum()))
    text = BASE.to_csv(index=False) + last.replace("2000,100,1600", sums).replace(
        ", 2025", ", annex"
    )
    (tmp_path / "new.csv").write_text(text)
    fit("base.csv")
    assert predict(tmp_path / "new.csv")[0]["score"].notna().tolist() == [True] * 40 + [False]


def test_a_category_called_total_is_a_sample(fit, tmp_path):
    frame = BASE.drop(columns="sample")
    frame.insert(0, "surgery", ["Partial", "Partial", "Total", "Total"] * 10)
    frame.to_csv(tmp_path / "knees.csv", index=False)
    assert fit(tmp_path / "knees.csv")[0]["rows"] == [20, 20]


def test_later_files_may_spell_values_otherwise(fit, predict, run, model):
    fit("bool.csv")
    assert predict("bool_new01.csv")[1] == ""
    assert "Errors on 6 rows" in run("evaluate", model, "bool_new01.csv", "--label", "group").out
    fit("percent_steps.csv")
    assert "filled" not in predict("percent_steps_new.csv")[1]


def test_another_unit_is_refused(fit, run, model, tmp_path):
    fit("unit_long.csv")
    (tmp_path / "new.csv").write_text(
        Path("unit_long.csv").read_text().replace("mmol/mol", "mg/dL")
    )
    assert "is not in 'mmol/mol'" in run("predict", model, tmp_path / "new.csv", code=1).err


def test_far_values_name_their_columns(fit, run, model):
    fit("base.csv")
    assert "'crp', 'alb'" in run("predict", model, "other_units_new.csv", code=1).err
    with pytest.raises(ValueError, match="'crp'"):
        SinkhornDetector.load(model).predict(pd.read_csv("other_units_new.csv"))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("label01.csv", []),
        ("bool.csv", []),
        ("base.csv", ["--null", "control"]),
        ("label01.csv", ["--null", "1"]),
    ],
)
def test_python_agrees_with_the_command(name, options, fit, predict, model):
    fit(name, *options)
    frame, detector = pd.read_csv(name), SinkhornDetector.load(model)
    assert get_scorer("roc_auc")(detector, frame, frame["group"]) > 0.85
    assert get_scorer("accuracy")(detector, frame, frame["group"]) > 0.8
    decisions = detector.predict(pa.Table.from_pandas(frame))
    assert decisions.tolist() == predict(name)[0]["decision"].tolist()


def test_one_class_against_the_rest(fit, run, model):
    result, _ = fit("label_none_three.csv", "--classes", "None", "rest")
    assert (result["h2"], sum(result["rows"])) == ("rest", 40)
    assert "on 40 rows" in run("evaluate", model, "label_none_three.csv", "--label", "group").out


def test_standard_input(fit, monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("base.csv.gz").read_bytes()))
    )
    assert fit("-")[0]["bounds"] == fit("base.csv")[0]["bounds"]


def test_limits_hold_after_decompression(fit, tmp_path):
    (tmp_path / "big.gz").write_bytes(gzip.compress(b"x,group\n" + b"1,a\n" * 3_000_000, 1))
    assert "over the limit of 2,000,000 rows" in fit(tmp_path / "big.gz", code=1)[1]
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "group", 1
    book.save(tmp_path / "far.xlsx")
    assert "over the limit" in fit(tmp_path / "far.xlsx", code=1)[1]


@pytest.mark.parametrize(
    ("ending", "read"),
    [
        ("xlsx", lambda path: pd.read_excel(path, dtype={"sample": str})),
        ("parquet", pd.read_parquet),
        ("json", lambda path: pd.read_json(path, dtype=False)),
        ("tsv", lambda path: pd.read_table(path, dtype={"sample": str})),
        ("csv.gz", lambda path: pd.read_csv(path, dtype={"sample": str})),
    ],
)
def test_an_output_follows_its_name(ending, read, fit, predict, run, model, tmp_path):
    fit("base.csv")
    BASE.assign(sample=["007", "=1+1", *BASE["sample"][2:]]).to_csv(
        tmp_path / "new.csv", index=False
    )
    run("predict", model, tmp_path / "new.csv", "--id", "sample", "-o", tmp_path / f"out.{ending}")
    written = read(tmp_path / f"out.{ending}")
    assert written["sample"][:2].tolist() == ["007", "'=1+1" if "sv" in ending else "=1+1"]
    np.testing.assert_allclose(written["score"], predict("base.csv")[0]["score"], atol=1e-8)


def test_subjects_numbered_under_any_name(fit, tmp_path):
    frame = pd.read_csv("repeated.csv").sample(frac=1, random_state=0)
    frame.assign(Proband=17 * frame.pop("patient_id").str[1:].astype(int)).to_csv(
        tmp_path / "t.csv", index=False
    )
    assert fit(tmp_path / "t.csv")[0]["group"] == "Proband"


def test_units_that_start_with_a_digit(fit, predict, tmp_path):
    (tmp_path / "new.csv").write_text("age,crp,alb\nyears,10^9/L,1/min\n41,1.9,43\n")
    fit("base.csv")
    assert predict(tmp_path / "new.csv")[0]["score"].notna().tolist() == [False, True]


@pytest.mark.parametrize(("factor", "warned"), [(1, False), (0.01, True)])
def test_shares_after_percentages_in_a_weightless_column_are_named(
    factor, warned, fit, predict, model, tmp_path
):
    """A spreadsheet stores 34% as 0.34, which lies less than one range from the training data."""
    table = BASE.assign(ef=np.arange(40) * 7 % 40 * 2.0)
    table.assign(ef=table["ef"].map("{:g}%".format)).to_csv(tmp_path / "old.csv", index=False)
    table.assign(ef=table["ef"] * factor).to_excel(tmp_path / "new.xlsx", index=False)
    fit(tmp_path / "old.csv")
    assert ("most in 'ef'" in predict(tmp_path / "new.xlsx")[1]) == warned


def test_a_bare_share_among_percentages_is_refused(fit, tmp_path):
    cells = [f"{30 + i * 7 % 40}%" for i in range(40)]
    cells[3], cells[8] = "52", "0.45"
    BASE.assign(ef=cells).to_csv(tmp_path / "a.csv", index=False)
    assert "row 10, column 'ef': 0.45 among percentages" in fit(tmp_path / "a.csv", code=1)[1]


@pytest.mark.parametrize("form", ["{:.2f} ± 0.2", "{:.2f}+/-0.15 mg/L"])
def test_an_uncertainty_is_dropped_from_its_value(form, fit, model, tmp_path):
    BASE.assign(crp=BASE["crp"].map(form.format)).to_csv(tmp_path / "a.csv", index=False)
    assert fit(tmp_path / "a.csv")[0]["columns"] == ["age", "crp", "alb"]
    np.testing.assert_allclose(trained_on(model)[:, 1], np.sort(BASE["crp"]), 1e-6)


def test_merged_labels_saved_as_text_are_refused(fit, tmp_path):
    table = BASE.sort_values("group")
    table.assign(group=table["group"].drop_duplicates()).to_csv(tmp_path / "a.csv", index=False)
    assert "fill the labels down" in fit(tmp_path / "a.csv", code=1)[1]
    # Rows that simply have no label yet are skipped.
    BASE.assign(group=table["group"].iloc[::3]).to_csv(tmp_path / "a.csv", index=False)
    assert fit(tmp_path / "a.csv")[0]["rows"] == [7, 7]


@pytest.mark.parametrize("ending", ["xlsx", "csv"])
@pytest.mark.parametrize("row", [30, 180])
def test_a_stray_cell_is_left_out_wherever_it_is(ending, row, run, random, tmp_path):
    labels = np.arange(200) % 2
    clean = pd.DataFrame(random.normal(size=(200, 2)) + labels[:, None], columns=["a", "b"])
    clean = clean.round(3).assign(y=labels)
    stray = clean.assign(**{"": pd.Series({row: "check this"})})
    results = []
    for table in (clean, stray):
        path = tmp_path / f"data.{ending}"
        (table.to_excel if ending == "xlsx" else table.to_csv)(path, index=False)
        printed = run("fit", path, "--label", "y", "-o", tmp_path / "m", "--json")
        results.append(json.loads(printed.out)["held_out"])
    assert results[0] == results[1]
    assert "left out" in printed.err
