import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml

from study.committed import CHECKOUT, REFERENCES
from study.config.loading import load_config
from study.planning.jobs import design_of
from study.planning.manifests import DRAWN_AS_IN_0_5, read_manifest
from study.planning.results import name_of
from study.provenance import records
from study.provenance.code import code_of_source
from study.reference import comparison, manual
from study.reference.verdicts import changed_verdicts

CONFIGS = {
    "paper": "config",
    "additions": "additions",
    "unseen": "unseen",
    "demo": "demo",
    "real": "real",
    "images": "images",
    "pumps": "own_data",
}
OTHER_VERDICT = {"reproduced": "not reproduced", "not reproduced": "reproduced"}


def compare(run, reference=None):
    reference = reference or REFERENCES / run.name
    manifests = (read_manifest(folder, load_config({})) for folder in (run, reference))
    return comparison.compare(run, reference, *manifests)


@pytest.fixture
def run(tmp_path):
    return shutil.copytree(REFERENCES / "demo", tmp_path / "demo")


def edit(path, change):
    change(pd.read_csv(path)).to_csv(path, index=False)


def shift(table, rows, by, column="max_error"):
    table.loc[table.eval(rows), column] += by
    return table


def test_times_and_rounding_do_not_count(run):
    edit(run / "errors.csv", lambda x: shift(x, "trial >= 0", 0.0015).assign(fit_seconds=99))
    result = compare(run)
    assert (result.differences, result.left_out) == ([], [])
    assert result.compared_rows == len(pd.read_csv(run / "errors.csv"))


def test_one_tipped_trial_is_allowed_and_a_small_shift_of_all_is_not(run):
    case = "dataset == 'moons' and method == 'mmd'"
    edit(run / "errors.csv", lambda x: shift(x, f"{case} and trial == 0", 0.04))
    assert compare(run).differences == []
    edit(run / "errors.csv", lambda x: shift(x, case, 0.01))
    (difference,) = compare(run).differences
    assert difference.startswith("moons, mmd: at train_size 40")


@pytest.mark.parametrize(("trials", "is_allowed"), [([], False), ([0], True), ([0, 1, 2], False)])
def test_a_rare_other_choice_may_drift_otherwise_and_is_named(trials, is_allowed, run):
    pair = "dataset == 'moons' and method == 'mmd'"
    chose_otherwise = f"{pair} and trial in {trials}"
    edit(run / "errors.csv", lambda x: shift(x, chose_otherwise, " other", "setting"))
    edit(run / "ball.csv", lambda x: shift(x, f"{pair} and trial == 0", 0.6))
    edit(run / "ball_summary.csv", lambda x: shift(x, pair, 0.2))
    result = compare(run)
    assert (result.differences == []) == is_allowed
    assert any("ball.csv, moons, mmd: the values" in line for line in result.left_out) == is_allowed
    edit(run / "ball.csv", lambda x: x.query(f"not ({pair} and trial == 0)"))
    assert "are missing" in "\n".join(compare(run).differences)


@pytest.mark.parametrize(
    ("rows", "change"),
    [
        ("dataset == 'hdgm' and method == 'cvar' and train_size == 20", lambda x: 2 * x),
        ("dataset == 'mnist01' and method == 'cvar'", lambda x: x + 0.01),
    ],
)
def test_each_size_is_judged_by_the_size_of_its_own_errors(rows, change, tmp_path):
    run = shutil.copytree(REFERENCES / "paper", tmp_path / "paper")
    edit(
        run / "errors.csv", lambda x: x.assign(max_error=x["max_error"].mask(x.eval(rows), change))
    )
    assert len(compare(run).differences) == 1


@pytest.mark.parametrize(
    ("name", "change", "problem"),
    [
        ("errors", lambda x: x.query("trial == 0"), "are missing"),
        ("errors", lambda x: x[1:], "1 row(s) are missing"),
        ("errors", lambda x: x.query("method != 'nn'"), "moons, nn: 5 row(s) are missing"),
        ("errors", lambda x: pd.concat([x, x]), "are there twice"),
        ("errors", lambda x: pd.concat([x, x[:1].assign(trial=9)]), "1 row(s) are extra"),
        ("errors", lambda x: pd.concat([x, x[:1].assign(method="new")]), "has no such rows"),
        ("drift", lambda x: shift(x, "drift == 'attack'", 0.1), "drift.csv, moons, nn"),
        ("drift", lambda x: x.query("drift != 'flip'"), "are missing"),
        ("ball", lambda x: shift(x, "trial >= 0", 0.1), "ball.csv"),
        ("tuning", lambda x: shift(x, "trial >= 0", 0.1), "tuning.csv"),
        ("summary", lambda x: shift(x, "method == 'nn'", 0.2), "summary.csv"),
        ("differences", lambda x: x[1:], "differences.csv: 1 row(s) are missing"),
        ("theory/relaxations", lambda x: shift(x, "x > 0", 0.5, "y"), "theory/relaxations"),
        ("claims", lambda x: x[1:], "it is missing"),
    ],
)
def test_under_the_same_config_nothing_may_be_lost_added_or_changed(name, change, problem, run):
    edit(run / f"{name}.csv", change)
    assert problem in "\n".join(compare(run).differences)


def test_reversed_verdicts_differ_though_their_intervals_have_barely_moved(run):
    def reverse(claims):
        claims[["low", "high"]] += 1e-6
        return claims.replace({"verdict": OTHER_VERDICT})

    edit(run / "claims.csv", reverse)
    assert "the claim proposition1 (theory): not reproduced" in "\n".join(compare(run).differences)


@pytest.mark.parametrize(("high", "is_allowed"), [(0.1755, True), (0.19, False), (0.1745, False)])
def test_a_verdict_may_tip_where_its_interval_ends_at_the_requirement(high, is_allowed):
    facts = {"claim": ["a"], "comparison": "b", "low": 0.1, "least": -np.inf, "most": 0.175}
    before = pd.DataFrame(facts | {"high": 0.174, "verdict": "reproduced"})
    after = pd.DataFrame(facts | {"high": high, "verdict": "inconclusive"})
    assert (list(changed_verdicts(after, before)) == []) == is_allowed


def test_other_settings_and_other_trials_are_left_out_by_name(run):
    recorded = read_manifest(run, load_config({}))
    errors = {tuple(x["labels"].values()): x for x in recorded["results"] if x["table"] == "errors"}
    errors["moons", "cvar"]["settings"] = "others"
    errors["hdgm", "nn"]["trials"] = dict.fromkeys(errors["hdgm", "nn"]["trials"], 2)
    (run / "manifest.json").write_text(json.dumps(recorded))
    edit(run / "errors.csv", lambda x: shift(x, "dataset == 'moons' and method == 'cvar'", 0.3))
    edit(run / "errors.csv", lambda x: x.query("dataset != 'hdgm' or method != 'nn' or trial < 2"))
    result = compare(run)
    assert result.differences == []
    assert "moons, cvar: other settings or data" in result.left_out
    assert "hdgm, nn: trials or sizes that only one side has" in result.left_out


def test_the_manifest_has_the_commit_and_says_whether_the_tree_is_clean(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "CHECKOUT", tmp_path)
    assert records.revision() == {"commit": None, "is_clean": None}
    git = ["git", "-C", tmp_path, "-c", "user.name=A", "-c", "user.email=a@example.org"]
    for command in (["init", "-q"], ["commit", "-q", "--allow-empty", "-m", "First"]):
        subprocess.run([*git, *command], check=True)
    clean = records.revision()
    assert (len(clean["commit"]), clean["is_clean"]) == (40, True)
    (tmp_path / "new.py").touch()
    assert records.revision() == clean | {"is_clean": False}


@pytest.mark.parametrize("study", CONFIGS)
def test_each_reference_has_the_settings_of_its_config(study):
    config = load_config(yaml.safe_load((CHECKOUT / f"config/{CONFIGS[study]}.yaml").read_text()))
    recorded, planned = (
        {name_of(x): [x["settings"], x["trials"], x["data"]] for x in results}
        for results in (
            read_manifest(REFERENCES / study, config)["results"],
            design_of(config).results,
        )
    )
    assert recorded == planned


@pytest.mark.parametrize("study", ["paper", "additions", "unseen", "demo", "pumps"])
def test_each_reference_under_the_papers_protocol_can_be_reused_whole(study):
    """After an edit to the code that draws trials, these references must be made again."""
    config = yaml.safe_load((CHECKOUT / f"config/{CONFIGS[study]}.yaml").read_text())
    assert design_of(load_config(config | {"reuse": study})).study_jobs == []


def test_the_papers_results_bring_those_of_our_additions():
    given = {"reuse": "paper", "methods": ["cvar", "cvar-ours", "auto", "svm-robust"]}
    assert design_of(load_config(given)).study_jobs == []
    given = {"reuse": "paper", "methods": ["cvar-tuned"], "datasets": ["moons"]}
    reused = design_of(load_config(given | {"drift": {"enabled": True}})).results
    origins = {result["table"]: result["reused_from"] for result in reused}
    assert (origins["errors"], origins["drift"]) == ("paper", "additions")


def test_users_references_of_release_0_5_stay_reusable():
    """After such an edit, renew each hash whose rows `verify` shows to be the same."""
    assert {module: code_of_source(module) for module in DRAWN_AS_IN_0_5} == DRAWN_AS_IN_0_5


@pytest.mark.parametrize("name", ["errors", "drift", "summary", "claims", "theory/relaxations"])
def test_a_reference_with_doubled_rows_verifies_nothing(name, run):
    edit(run / f"{name}.csv", lambda x: pd.concat([x, x]))
    assert "in the reference twice" in "\n".join(compare(REFERENCES / "demo", run).differences)


@pytest.mark.parametrize("name", ["drift", "summary", "claims"])
def test_nor_does_one_that_has_lost_a_table(name, run):
    (run / f"{name}.csv").unlink()
    assert compare(REFERENCES / "demo", run).differences


@pytest.mark.parametrize("name", ["audit", "benchmarks"])
def test_the_audit_and_the_benchmarks_ran_with_the_shipped_settings(name):
    config = load_config({})
    recorded = json.loads((REFERENCES / name / "setup.json").read_text())["config"]
    assert recorded == {"seed": config["seed"], name: config[name]}


def test_references_hold_no_path_of_a_machine():
    for path in REFERENCES.rglob("*.*"):
        assert not re.search(r"""[\"', ]/(home|tmp|root|work|Users)/""", path.read_text()), path


@pytest.mark.parametrize("page", manual.pages(), ids=lambda page: page.name)
def test_the_manuals_tables_are_the_references(page):
    assert manual.with_current_tables(page.read_text()) == page.read_text()


def test_an_edited_table_in_the_manual_would_be_noticed():
    text = (CHECKOUT / "docs/results-paper.md").read_text()
    edited = text.replace("| Moons | 40 |", "| Moons | 41 |")
    assert edited != text
    assert manual.with_current_tables(edited) == text


def test_a_figure_in_the_manual_is_renewed_by_its_own_study_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(manual, "CHECKOUT", tmp_path)
    (tmp_path / "docs/figures").mkdir(parents=True)
    (tmp_path / "docs/page.md").write_text(
        "<!-- figure: paper/errors.png -->\n<!-- reference: unseen/table1.md -->\n<!-- end -->\n"
    )
    for study in ("paper", "unseen"):
        (tmp_path / "errors.png").write_text(study)
        manual.renew(study, [tmp_path / "errors.png"])
    assert (tmp_path / "docs/figures/errors.png").read_text() == "paper"
