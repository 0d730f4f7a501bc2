"""Building on committed results: reused rows, named targets, and a classifier in a user's file."""

import json
import shutil

import pandas as pd
import pytest
from checkout import ROOT, Checkout

OWN_CLASSIFIER = """
import numpy as np
from helper import SIGN


class Nearest:
    def __init__(self, solver="mean"):
        self.centre = getattr(np, solver)

    def fit(self, rows, labels):
        self.centres = [self.centre(rows[labels == k], axis=0) for k in (0, 1)]

    def decision_function(self, rows):
        first, second = (np.linalg.norm(rows - centre, axis=1) for centre in self.centres)
        return SIGN * (first - second)
"""
COMPUTING = {"prepare", "features", "fit", "evaluate", "test", "download_lung_cancer"}


@pytest.fixture(scope="module")
def published(finished, tmp_path_factory):
    """A clone that has the tiny study as a reference, and neither its work nor its downloads."""
    path = tmp_path_factory.mktemp("published") / "a clone"
    shutil.copytree(finished.path, path, symlinks=True)
    clone = Checkout(path)
    clone.run("reference")
    for folder in ("results/tiny", "results/downloads", ".snakemake"):
        shutil.rmtree(path / folder)
    clone.configure(reuse="tiny")
    return clone


@pytest.fixture
def clone(published, tmp_path):
    return Checkout(shutil.copytree(published.path, tmp_path / "a clone"))


def computing(checkout):
    return {job for job in checkout.planned() if job.split()[0] in COMPUTING}


def test_with_nothing_added_every_table_is_drawn_as_it_was(clone, finished):
    assert computing(clone) == set()
    clone.run()
    for name in ("errors", "drift", "summary", "differences", "table2"):
        expected = finished.table(name)
        pd.testing.assert_frame_equal(clone.table(name)[expected.columns], expected, atol=1e-6)
    figures = [sorted(x.name for x in run.results.glob("figures/*")) for run in (clone, finished)]
    assert figures[0] == figures[1]
    assert clone.table("errors")["reused"].all()
    assert "reused from the committed results" in (clone.results / "tables/table1.md").read_text()
    assert len(json.loads((clone.results / "manifest.json").read_text())["reused"]) == 6
    assert "Nothing was verified" in clone.run("verify", succeeds=False)
    assert "never become a reference" in clone.run("reference", succeeds=False)


def test_only_further_trials_are_computed_and_only_they_have_times(clone, finished):
    clone.configure(datasets=["moons"], methods=["wdro"], data={"moons": {"trials": 3}})
    wdro = clone.path / "workflow/study/methods/wdro.py"
    wdro.write_text(wdro.read_text() + "\nAN_EDIT = 1\n")
    assert "Reused, though their code has changed: wdro." in clone.run("gather", "reused")
    errors = clone.table("errors")
    assert errors["reused"].tolist() == [True, True, False] * 2
    assert (errors["fit_seconds"].isna() == errors["reused"]).all()
    assert clone.table("drift").groupby("trial").size().tolist() == [14] * 3


@pytest.mark.parametrize(
    ("change", "computed"),
    [
        ({"sdro": {"radius": [0.1]}}, {"moons cvar", "moons exact", "pumps cvar"}),
        ({"data": {"pumps": {"path": "examples/plant_b.csv"}}}, {"pumps cvar"}),
        ({"methods": ["cvar", "exact", "logistic", "mmd"], "datasets": ["moons"]}, {"moons mmd"}),
        ({"drift": {"points": 9}, "datasets": ["pumps"]}, {"pumps cvar"}),
        ({"drift": {"enabled": False}, "data": {"moons": {"trials": 1}}}, set()),
    ],
)
def test_rows_stand_in_only_where_settings_and_data_match(change, computed, clone):
    clone.configure(**change)
    jobs = [job.partition(" ") for job in computing(clone)]
    assert {rest for rule, _, rest in jobs if rule == "evaluate"} == computed


def test_a_study_without_the_exact_solver_fits_nothing_for_figure_1(clone):
    clone.configure(datasets=["moons"], methods=["cvar"])
    assert computing(clone) == set()
    clone.run("figure1")
    assert (clone.results / "figures/figure1_moons.png").stat().st_size


def test_a_classifier_in_a_file_outside_the_clone(clone, tmp_path):
    (tmp_path / "study.py").write_text(OWN_CLASSIFIER)
    (tmp_path / "helper.py").write_text("SIGN = 1\n")
    mine = {"estimator": f"{tmp_path}/study.py:Nearest", "grid": {"solver": ["mean", "median"]}}
    clone.configure(datasets=["pumps"], methods=["cvar", "mine"], baselines={"mine": mine})
    clone.configure(compare_with="mine")
    clone.run("gather")
    assert clone.table("errors").query("method == 'mine'")["max_error"].max() < 0.45
    assert "mine" in set(clone.table("drift")["method"])
    assert clone.table("differences")[["method", "minus"]].to_numpy().tolist() == [["cvar", "mine"]]
    assert computing(clone) == set()
    (tmp_path / "helper.py").write_text("SIGN = -1\n")
    assert {job.split()[1] for job in computing(clone)} == {"pumps"}
    assert all("mine" in job for job in computing(clone))


@pytest.mark.parametrize(
    ("target", "wanted", "unwanted"),
    [
        ("figure1", "method=exact", ["dataset=hdgm", "method=wdro", "download_"]),
        ("figure2", "dataset=hdgm,", ["dataset=moons", "download_", "_flip", "rule test:"]),
        ("table1", "dataset=sepsis", ["_flip", "rule test:", "wide-margin", "rule theory"]),
        ("table2", "rule prepare:", ["rule fit:", "rule evaluate:"]),
        ("claims", "wide-margin", ["-ours", "-robust", "_flip", "rule test:"]),
    ],
)
def test_a_named_target_plans_only_what_it_needs(target, wanted, unwanted, tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "tiny.yaml").write_text("study: tiny")
    plan = checkout.run(target, "--dry-run", "--snakefile", ROOT / "Snakefile")
    assert wanted in plan
    assert [word for word in unwanted if word in plan] == []


def test_a_files_name_says_its_comparison_and_its_earlier_name_works_too(clone):
    clone.configure(methods=["logistic"], datasets=["moons"])
    clone.run("table1")
    named, earlier = (clone.results / f"tables/{name}.md" for name in ("table1_tuned", "table1"))
    assert "tuned alike" in named.read_text()
    assert earlier.read_text() == named.read_text()
