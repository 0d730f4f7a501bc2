"""What Snakemake runs after a change. tests/study/test_design.py has more kinds of change."""

import pandas as pd
from checkout import ROOT, Checkout

from study.planning.design import FOLDERS

SOLVED = ["moons cvar", "moons exact", "pumps cvar"]


def test_nothing_runs_again_not_even_with_another_mirror(copy):
    copy.configure(data_mirror="elsewhere")
    assert copy.planned() == set()


def test_a_new_radius_and_the_way_back(copy):
    before = copy.table("errors")
    copy.configure(sdro={"radius": [0.1, 0.5, 1]})
    fits = {f"fit {pair} epsilon-0.05_radius-1.0" for pair in SOLVED}
    choices = {f"evaluate {pair}" for pair in SOLVED}
    assert copy.computing() == fits | choices | {"test moons", "test pumps"}
    on_trials = {job for job in copy.planned() if job.split()[0] in FOLDERS}
    assert on_trials == copy.computing()
    copy.run("gather")
    assert set(copy.table("tuning").dropna(subset="epsilon")["radius"]) == {0.1, 0.5, 1}

    copy.configure(sdro={"radius": [0.1, 0.5]})
    assert copy.computing() == set()
    copy.run("gather")
    pd.testing.assert_frame_equal(copy.table("errors"), before)


def test_a_new_size_leaves_the_old_rows_with_their_times(copy):
    before = copy.table("errors")
    copy.configure(data={"moons": {"train_sizes": [2, 16, 20]}})
    copy.run("gather")
    after = copy.table("errors")
    assert (len(after), len(after.merge(before))) == (len(before) + 4 * 2, len(before))
    drift = copy.table("drift").query("dataset == 'moons' and method == 'cvar'")
    assert drift.groupby("trial").size().tolist() == [14, 14]
    clean = after.query("dataset == 'moons' and method == 'cvar' and train_size == 20")
    assert drift.query("drift == 'none'")["max_error"].tolist() == clean["max_error"].tolist()


def test_drift_switched_off_changes_no_clean_error(copy):
    before = copy.table("errors")
    copy.configure(drift={"enabled": False})
    copy.run("gather")
    assert copy.table("drift").empty
    assert copy.table("errors")["auc"].equals(before["auc"])


def test_the_worst_case_around_test_rows_needs_no_refit(copy):
    copy.configure(ball={"enabled": True})
    assert {job.split()[0] for job in copy.computing()} == {"test"}
    copy.run("robustness")
    curves = copy.table("ball").pivot(
        index=["dataset", "method", "trial"], columns="budget", values="max_error"
    )
    assert len(curves) == 4 * 2 + 2 + 1
    assert (curves.diff(axis=1).fillna(0) >= -1e-9).all(axis=None)
    copy.run_by_hand("robustness")


def test_a_mistyped_key_stops_everything(copy):
    copy.configure(sdro={"raduis": [1]})
    output = copy.run(succeeds=False)
    assert "sdro.raduis" in output
    assert "Building DAG" not in output


def test_the_default_study_has_at_most_500_jobs(tmp_path):
    (tmp_path / "tiny.yaml").write_text("study: tiny")
    plan = Checkout(tmp_path).run("--dry-run", "--snakefile", ROOT / "Snakefile")
    assert 300 < plan.count("    jobid: ") <= 500
