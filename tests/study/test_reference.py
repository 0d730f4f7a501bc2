import json
import re
import shutil

import pandas as pd
import pytest
import yaml

from study.config.loading import load_config
from study.planning.plan import StudyPlan
from study.planning.signatures import reference_signatures, signatures
from study.reference import CHECKOUT, REFERENCES, comparison, manual

DEMO = REFERENCES / "demo"
CONFIGS = {
    "paper": "config",
    "demo": "demo",
    "real": "real",
    "images": "images",
    "pumps": "own_data",
}


def compare(run, reference):
    recorded = json.loads((reference / "manifest.json").read_text())["signatures"]
    return comparison.compare(run, reference, recorded)


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(DEMO, tmp_path / "run")


def edit(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False)


def shift(errors, rows, by):
    errors.loc[errors.eval(rows), "max_error"] += by
    return errors


def test_times_and_rounding_do_not_count(run):
    edit(run / "errors.csv", lambda x: shift(x, "trial >= 0", 0.002).assign(fit_seconds=99))
    result = compare(run, DEMO)
    assert (result.differences, result.left_out) == ([], [])
    assert result.compared_rows == len(pd.read_csv(DEMO / "errors.csv"))


@pytest.mark.parametrize(
    ("rows", "by"), [("trial >= 0", 0.02), ("trial == 0 and train_size == 2", 0.06)]
)
def test_a_difference_is_named_by_data_set_and_method(rows, by, run):
    edit(
        run / "errors.csv",
        lambda x: shift(x, f"dataset == 'hdgm' and method == 'mmd' and {rows}", by),
    )
    (difference,) = compare(run, DEMO).differences
    assert difference.startswith("hdgm, mmd: ")


def test_missing_rows_and_a_changed_verdict_are_differences(run):
    edit(
        run / "claims.csv",
        lambda x: x.assign(verdict=x["verdict"].mask(x["claim"] == "proposition1", "?")),
    )
    assert "proposition1" in compare(run, DEMO).differences[0]
    edit(run / "errors.csv", lambda x: x.query("dataset != 'moons' or method != 'nn'"))
    assert "moons, nn: its rows are missing" in compare(run, DEMO).differences


def test_other_settings_and_other_trials_are_left_out_by_name(run):
    manifest = json.loads((run / "manifest.json").read_text())
    manifest["signatures"]["moons"]["cvar"] = "another"
    (run / "manifest.json").write_text(json.dumps(manifest))
    edit(run / "errors.csv", lambda x: shift(x, "dataset == 'moons' and method == 'cvar'", 0.3))
    edit(run / "errors.csv", lambda x: x.query("dataset != 'hdgm' or trial < 2"))
    result = compare(run, DEMO)
    assert result.differences == []
    assert "moons, cvar: other settings or data" in result.left_out
    assert any(line.startswith("hdgm, ") and "only one side" in line for line in result.left_out)


@pytest.mark.parametrize("study", CONFIGS)
def test_each_reference_has_the_settings_of_its_config(study):
    config = load_config(yaml.safe_load((CHECKOUT / f"config/{CONFIGS[study]}.yaml").read_text()))
    recorded = reference_signatures(study)[study]
    # The part after the dash is of a local file's content.
    recorded = {
        x: {name: code.partition("-")[0] for name, code in codes.items()}
        for x, codes in recorded.items()
    }
    assert recorded == signatures(StudyPlan(config))


def test_a_reference_of_an_earlier_release_is_comparable_by_its_config(tmp_path, monkeypatch):
    (tmp_path / "old").mkdir()
    shutil.copy(
        CHECKOUT / "tests/data/configs4/pumps_manifest.json", tmp_path / "old/manifest.json"
    )
    monkeypatch.setattr("study.planning.signatures.REFERENCES", tmp_path)
    config = load_config(yaml.safe_load((CHECKOUT / "config/own_data.yaml").read_text()))
    recorded = reference_signatures("old")["old"]["pumps"]
    current = signatures(StudyPlan(config))["pumps"]
    assert {name: code.partition("-")[0] for name, code in recorded.items()} == current


@pytest.mark.parametrize("name", ["audit", "benchmarks"])
def test_the_audit_and_the_benchmarks_ran_with_the_shipped_settings(name):
    config = load_config({})
    recorded = json.loads((REFERENCES / name / "setup.json").read_text())["config"]
    assert recorded == {"seed": config["seed"], name: config[name]}


def test_references_hold_no_path_of_a_machine():
    for path in REFERENCES.glob("*/*"):
        assert not re.search(r"""[\"', ]/(home|tmp|root|work|Users)/""", path.read_text()), path


@pytest.mark.parametrize("page", manual.pages(), ids=lambda page: page.name)
def test_the_manuals_tables_are_the_references(page):
    assert manual.with_current_tables(page.read_text()) == page.read_text()


def test_an_edited_table_in_the_manual_would_be_noticed():
    text = (CHECKOUT / "docs/results-paper.md").read_text()
    edited = text.replace("| SDRO CVaR | 0.", "| SDRO CVaR | 1.")
    assert edited != text
    assert manual.with_current_tables(edited) == text
