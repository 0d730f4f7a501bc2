"""Ordinary accidents, after which what is on disk still follows from the config, code and data."""

import hashlib
import os
import shutil
import subprocess
import time

import pandas as pd
import pytest
from checkout import LUNG_FILE, LUNG_ROWS, Checkout, edit

# With this, a run holds its lock until the file is removed.
WAITING = """

onstart:
    shell("if [ ! -e waiting ]; then touch waiting; while [ -e waiting ]; do sleep 0.1; done; fi")
"""


@pytest.fixture
def pumps(copy):
    """The finished study, cut down to its table."""
    copy.configure(datasets=["pumps"], methods=["cvar"])
    return copy


def test_another_seed_is_noticed_without_snakemakes_records_and_so_is_the_first(pumps):
    pumps.run("gather")
    first = pumps.table("errors")
    shutil.rmtree(pumps.path / ".snakemake")
    pumps.run("gather", "--config", "seed=7")
    assert not pumps.table("errors")["auc"].equals(first["auc"])
    shutil.rmtree(pumps.path / ".snakemake")
    assert pumps.computing() == set()
    pumps.run("gather")
    pd.testing.assert_frame_equal(pumps.table("errors"), first)


def test_a_data_file_with_an_older_date_is_noticed(pumps):
    first = pumps.table("errors")
    table = pumps.path / "examples/pumps.csv"
    shutil.copyfile(pumps.path / "examples/plant_b.csv", table)
    os.utime(table, (1e9, 1e9))
    pumps.run("gather")
    assert (first["train_size"].max(), pumps.table("errors")["train_size"].max()) == (40, 200)


def test_a_download_follows_its_checksum_even_without_snakemakes_records(copy):
    shutil.rmtree(copy.path / ".snakemake")
    shorter = LUNG_ROWS[: LUNG_ROWS.index(b"\n", 20_000) + 1]
    (copy.path / "mirror" / LUNG_FILE).write_bytes(shorter)
    digests = [hashlib.sha256(content).hexdigest() for content in (LUNG_ROWS, shorter)]
    edit(copy.path / "workflow/study/data/catalog.py", *digests)
    assert "prepare lung_cancer" in copy.computing()
    copy.run("fetch")
    assert (copy.path / "results/downloads" / LUNG_FILE).read_bytes() == shorter


def test_a_table_that_was_outdated_before_a_copy_still_is(copy):
    copy.configure(methods=["cvar", "exact", "logistic"])
    copy.run("gather")
    # A copy may give the outdated table the newest date of all.
    for path in copy.results.glob("*/*"):
        if path.name.startswith(("table", "errors_", "errors.p")):
            os.utime(path)
    copy.run("results/tiny/tables/table1.md")
    assert "WDRO" not in (copy.results / "tables/table1.md").read_text()


def test_a_dry_run_with_another_config_changes_nothing(copy):
    copy.run("--dry-run", "--config", "seed=7")
    assert copy.planned() == set()


def test_the_jobs_do_not_depend_on_what_is_on_disk(copy, tmp_path):
    fresh = Checkout.create(tmp_path / "fresh")
    outputs = []
    for checkout in (copy, fresh):
        checkout.configure(data={"moons": {"trials": 3, "train_sizes": [2, 8, 16]}})
        lines = checkout.run("--dry-run", "--forceall").splitlines()
        outputs.append({line for line in lines if line.startswith("    output: ")})
    assert outputs[0] == outputs[1] != set()


def test_what_is_taken_out_leaves_nothing_behind_and_is_not_published(copy):
    (copy.results / "figures/my_own.png").write_bytes(b"")
    (copy.results / "tables/table_of_mine.md").write_text("")
    copy.configure(datasets=["moons"], methods=["exact", "wdro"], drift={"enabled": False})
    copy.run("reference")
    published = {path.name for path in (copy.path / "results/reference/tiny").iterdir()}
    assert {name for name in published if name.endswith(".md")} == {
        f"table{ending}.md"
        for ending in [
            "1",
            "2",
            "_claims",
            "_cost",
            "_overall",
            "_paired",
            "_readings",
            "_settings",
            "_times",
        ]
    }
    left = [
        x
        for folder in ("tables", "figures", "notebooks")
        for x in copy.results.rglob(f"{folder}/**/*.*")
    ]
    names = {x.name for x in left if x.parts[len(copy.results.parts)] not in ("logs", "usage")}
    gone = ("tuned", "pumps", "lung_cancer", "table_drift", "drift.p", "robustness.ipynb")
    assert [name for name in names if any(word in name for word in gone)] == []
    assert {"my_own.png", "table_of_mine.md", "figure1_moons.png"} <= names


def test_clean_removes_the_unused_work_and_no_other(copy):
    copy.configure(datasets=["moons"], methods=["cvar"], sdro={"radius": [0.5]})
    copy.configure(drift={"enabled": False})
    copy.run("gather")
    before = copy.planned()
    (copy.results / "work/notes.txt").write_text("")
    copy.run("clean")
    work = copy.results / "work"
    assert not list(work.glob("*/pumps*/**/*.npz"))
    scores = [path.name for path in work.glob("fit/moons/cvar/*/*")]
    assert scores and all("radius-0.5" in name for name in scores)
    assert (work / "notes.txt").exists()
    assert copy.planned() == before
    copy.run(
        "gather",
        "--forcerun",
        "evaluate",
        "--allowed-rules",
        "evaluate",
        "test",
        "gather",
        "gather_errors",
        "gather_tests",
    )


@pytest.mark.parametrize(
    ("path", "message"),
    [
        ("examples/pumps.csv", "A data file has changed"),
        ("workflow/study/seeds.py", "code has changed"),
    ],
)
def test_an_edit_during_a_run_is_not_kept_under_the_old_key(path, message, copy):
    copy.configure(datasets=["pumps"], seed=3, drift={"enabled": False})
    line = "P1,light,50,2,400,11,sound" if path.endswith("csv") else "AN_EDIT = 1"
    with (copy.path / "Snakefile").open("a") as snakefile:
        snakefile.write(
            f"\n\nonstart:\n    print({line!r}, file=open({path!r}, 'a'), flush=True)\n"
        )
    assert message in copy.run("gather", succeeds=False)


def test_a_param_that_is_edited_in_a_rule_runs_that_rule(pumps):
    rules = pumps.path / "workflow/rules/test.smk"
    edit(rules, "job=row,", "job=row,\n        cutoff=0.25,")
    pumps.run("gather")
    assert "Nothing to be done" in pumps.run("gather")
    edit(rules, "cutoff=0.25", "cutoff=0.5")
    assert {job for job in pumps.planned() if "cvar" in job} == {"evaluate pumps cvar"}


@pytest.mark.parametrize(
    ("path", "rules"),
    [
        ("src/sinkhorn_detector/core/risk.py", {"prepare", "features", "fit", "evaluate", "test"}),
        ("workflow/study/methods/wdro.py", {"features", "fit", "evaluate", "test"}),
        ("workflow/study/summaries/intervals.py", set()),
        ("notebooks/style.py", set()),
    ],
)
def test_an_edit_to_code_is_noticed_whatever_its_date_and_without_records(path, rules, copy):
    with (copy.path / path).open("a") as file:
        file.write("AN_EDIT = 1\n")
    os.utime(copy.path / path, (1e9, 1e9))
    shutil.rmtree(copy.path / ".snakemake")
    assert {job.split()[0] for job in copy.computing()} == rules
    assert {"gather_errors", "tables"} <= copy.planned()


def test_clean_is_refused_without_a_data_file(copy):
    work = sorted(copy.results.glob("work/**/*"))
    (copy.path / "examples/pumps.csv").rename(copy.path / "renamed.csv")
    assert "examples/pumps.csv" in copy.run("clean", succeeds=False)
    assert sorted(copy.results.glob("work/**/*")) == work


def test_clean_is_refused_while_the_study_runs(copy):
    with (copy.path / "Snakefile").open("a") as snakefile:
        snakefile.write(WAITING)
    copy.configure(methods=["cvar", "logistic"])
    work = sorted(copy.results.glob("work/evaluate/**/*"))
    with subprocess.Popen(copy.command("gather"), cwd=copy.path, stderr=subprocess.DEVNULL) as run:
        try:
            while not (copy.path / "waiting").exists():
                assert run.poll() is None
                time.sleep(0.05)
            assert "cannot be locked" in copy.run("clean", "--config", "seed=7", succeeds=False)
        finally:
            (copy.path / "waiting").unlink(missing_ok=True)
    assert run.returncode == 0
    assert sorted(copy.results.glob("work/evaluate/**/*")) == work
