"""Building on committed results: reused rows, named targets, and a classifier in a user's file."""

import json
import re
import shutil

import pandas as pd
import pytest
from checkout import ROOT, Checkout, edit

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


def test_with_nothing_added_every_table_is_drawn_as_it_was(clone, finished):
    assert clone.computing() == set()
    clone.run()
    for name in ("errors", "drift", "summary", "differences", "table2"):
        expected = finished.table(name)
        pd.testing.assert_frame_equal(clone.table(name)[expected.columns], expected, atol=1e-6)
    figures = [sorted(x.name for x in run.results.glob("figures/*")) for run in (clone, finished)]
    assert figures[0] == figures[1]
    assert clone.table("errors")["reused"].all()
    assert "reused from the committed results" in (clone.results / "tables/table1.md").read_text()
    results = json.loads((clone.results / "manifest.json").read_text())["results"]
    assert {result["reused_from"] for result in results} == {"tiny"}
    assert len(clone.table("reused")) == 6
    assert "Nothing was verified" in clone.run("verify", succeeds=False)
    assert "never become a reference" in clone.run("reference", succeeds=False)


@pytest.mark.parametrize(
    ("change", "computed"),
    [
        ({"sdro": {"radius": [0.1]}}, {"moons cvar", "moons exact", "pumps cvar"}),
        ({"data": {"pumps": {"path": "examples/plant_b.csv"}}}, {"pumps cvar"}),
        ({"methods": ["cvar", "exact", "logistic", "mmd"], "datasets": ["moons"]}, {"moons mmd"}),
        ({"drift": {"points": 9}, "datasets": ["pumps"]}, {"pumps cvar"}),
        ({"drift": {"enabled": False}}, set()),
        (
            {"datasets": ["moons"], "methods": ["wdro"], "data": {"moons": {"trials": 3}}},
            {"moons wdro"},
        ),
    ],
)
def test_rows_stand_in_only_where_settings_and_data_match(change, computed, clone):
    clone.configure(**change)
    jobs = [job.partition(" ") for job in clone.computing()]
    assert {rest for rule, _, rest in jobs if rule == "evaluate"} == computed


def test_a_study_without_the_exact_solver_fits_nothing_for_figure_1(clone):
    clone.configure(datasets=["moons"], methods=["cvar"])
    assert clone.computing() == set()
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
    assert clone.computing() == set()
    (tmp_path / "helper.py").write_text("SIGN = -1\n")
    assert {job.split()[1] for job in clone.computing()} == {"pumps"}
    assert {job for job in clone.computing() if "evaluate" in job} == {"evaluate pumps mine"}


@pytest.mark.parametrize(
    ("target", "wanted", "unwanted"),
    [
        ("figure1", "method=exact", ["dataset=hdgm", "method=wdro", "download_"]),
        ("figure2", "dataset=hdgm,", ["dataset=moons", "download_", "rule test:"]),
        ("table1", "dataset=sepsis", ["rule test:", "rule theory"]),
        ("table2", "rule prepare:", ["rule fit:", "rule evaluate:"]),
        ("claims", "method=cvar,", ["dataset=moons, method=hinge,", "rule time_fits:"]),
    ],
)
def test_a_named_target_plans_only_what_it_needs(target, wanted, unwanted, tmp_path):
    checkout = Checkout(tmp_path)
    (tmp_path / "tiny.yaml").write_text("study: tiny")
    plan = checkout.run(target, "--dry-run", "--snakefile", ROOT / "Snakefile")
    assert wanted in plan
    assert [word for word in unwanted if word in plan] == []


def test_a_files_name_says_its_comparison(clone):
    clone.configure(methods=["logistic"], datasets=["moons"])
    clone.run("table1")
    assert "tuned alike" in (clone.results / "tables/table1_tuned.md").read_text()
    assert not (clone.results / "tables/table1.md").exists()


def test_a_new_method_joins_reused_rows_and_only_it_has_times(clone):
    clone.configure(datasets=["moons"], methods=["wdro", "mmd"])
    edit(clone.path / "workflow/study/methods/wdro.py", "FLOOR =", "AN_EDIT = FLOOR =")
    assert "the study's code has been edited since" in clone.run("gather", "reused")
    errors = clone.table("errors")
    assert errors["reused"].tolist() == [True] * 4 + [False] * 4
    assert (errors["fit_seconds"].isna() == errors["reused"]).all()
    assert clone.table("drift").groupby(["method", "trial"]).size().tolist() == [14] * 4


@pytest.mark.parametrize(
    ("path", "datasets"),
    [
        ("workflow/study/data/moons.py", {"moons"}),
        ("src/sinkhorn_detector/encoding/encoder.py", {"pumps"}),
        ("workflow/study/seeds.py", {"moons", "pumps", "lung_cancer"}),
    ],
)
def test_no_row_is_reused_for_data_that_other_code_draws(path, datasets, clone):
    with (clone.path / path).open("a") as file:
        file.write("AN_EDIT = 1\n")
    assert {job.split()[1] for job in clone.computing()} == datasets


def test_a_reference_of_release_0_5_is_verified_against_and_reused(tmp_path):
    clone = Checkout.create(tmp_path / "clone", references=())
    released = ROOT / "tests/data/reference-0.5.0"
    shutil.copytree(released / "theirs", clone.path / "results/reference/theirs")
    shutil.copy(released / "mine.py", clone.path)
    shutil.copy(released / "released.yaml", clone.path / "tiny.yaml")
    refusal = clone.run("verify", succeeds=False)
    assert "config key data.blobs.features: 'features' is not known" in refusal

    shutil.copy(released / "upgraded.yaml", clone.path / "tiny.yaml")
    output = clone.run("verify")
    rows = len(pd.read_csv(released / "theirs/errors.csv"))
    assert f"agrees with the reference 'theirs' in all {rows} rows" in output
    # That reading is newer than the reference.
    assert re.findall("Left out: (.*?),? cvar", output) == ["readings.csv, hdgm cheng-xie"]
    assert output.count("Left out") == 1

    clone.configure(study="tiny", reuse="theirs", datasets=["hdgm"], methods=["cvar", "wdro-tuned"])
    clone.configure(readings={"enabled": False})
    assert clone.computing() == set()
    clone.run("gather")
    assert len(clone.table("errors")) == 2 * (3 + 2)
