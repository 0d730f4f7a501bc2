"""Ordinary accidents, after which what is on disk still follows from the config, code and data."""

import hashlib
import os
import shutil

import pandas as pd
import pytest
from checkout import LUNG_FILE, LUNG_ROWS, Checkout

ON_TRIALS = ("embed", "prepare", "features", "fit", "convolve", "evaluate", "test")


def computing(checkout):
    return {job for job in checkout.planned() if job.split()[0] in ON_TRIALS}


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def copied_without_dates(checkout, target):
    """Copy as `cp -r` does, in the order that makes every result older than all its sources."""
    shutil.copytree(checkout.path / "results", target / "results", copy_function=shutil.copy)
    shutil.copytree(
        checkout.path,
        target,
        copy_function=shutil.copy,
        ignore=shutil.ignore_patterns("results"),
        dirs_exist_ok=True,
    )
    return Checkout(target)


@pytest.fixture
def pumps(copy):
    """The finished study, cut down to its table and brought up to date."""
    copy.configure(datasets=["pumps"], methods=["cvar"], drift={"enabled": False})
    copy.run("gather")
    return copy


def test_another_seed_is_noticed_without_snakemakes_records_and_so_is_the_first(pumps):
    first = pumps.table("errors")
    shutil.rmtree(pumps.path / ".snakemake")
    pumps.run("gather", "--config", "seed=7")
    assert not pumps.table("errors")["auc"].equals(first["auc"])
    shutil.rmtree(pumps.path / ".snakemake")
    assert computing(pumps) == set()
    pumps.run("gather")
    pd.testing.assert_frame_equal(pumps.table("errors"), first)


def test_a_data_file_with_an_older_date_is_noticed(pumps):
    first = pumps.table("errors")
    table = pumps.path / "examples/pumps.csv"
    shutil.copyfile(pumps.path / "examples/plant_b.csv", table)
    os.utime(table, (1e9, 1e9))
    pumps.run("gather")
    assert (first["train_size"].max(), pumps.table("errors")["train_size"].max()) == (40, 200)


def test_a_download_follows_its_checksum(copy):
    shorter = LUNG_ROWS[: LUNG_ROWS.index(b"\n", 20_000) + 1]
    (copy.path / "mirror" / LUNG_FILE).write_bytes(shorter)
    digests = [hashlib.sha256(content).hexdigest() for content in (LUNG_ROWS, shorter)]
    edit(copy.path / "workflow/study/data/catalog.py", *digests)
    assert "prepare lung_cancer" in computing(copy)
    copy.run("fetch")
    assert (copy.path / "results/downloads" / LUNG_FILE).read_bytes() == shorter


def test_an_edited_label_or_colour_draws_again_and_fits_nothing(copy):
    edit(copy.path / "notebooks/style.py", '"wdro": (GREEN', '"wdro": (PINK')
    assert "tables" in copy.planned()
    edit(copy.path / "workflow/study/methods/catalog.py", 'label="WDRO"', 'label="Wasserstein"')
    assert computing(copy) == set()
    copy.run("tables")
    assert "| Wasserstein |" in (copy.results / "tables/table1.md").read_text()


@pytest.mark.parametrize("keeps_records", [True, False])
def test_a_copy_or_a_fresh_clone_beside_old_results_fits_nothing(keeps_records, finished, tmp_path):
    clone = copied_without_dates(finished, tmp_path / "clone")
    if not keeps_records:
        shutil.rmtree(clone.path / ".snakemake")
    assert computing(clone) == set()


def test_a_table_that_was_outdated_before_a_copy_still_is(copy):
    copy.configure(methods=["cvar", "exact", "logistic"])
    copy.run("gather")
    # A copy may give the outdated table the newest date of all.
    for path in copy.results.glob("*/*"):
        if path.name.startswith(("table", "errors_", "errors.p")):
            os.utime(path)
    copy.run("results/tiny/tables/table1.md")
    assert "WDRO" not in (copy.results / "tables/table1.md").read_text()


def test_a_change_is_noticed_below_a_job_that_runs_again_for_another_reason(copy):
    copy.configure(datasets=["moons"], methods=["cvar"])
    copy.run("gather", "--forcerun", "prepare")
    assert "wdro" not in set(copy.table("errors")["method"])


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
    gone = ("tuned", "pumps", "lung_cancer", "table_drift", "drift.p", "drift.ipynb")
    assert [name for name in names if any(word in name for word in gone)] == []
    assert {"my_own.png", "table_of_mine.md", "figure1_moons.png"} <= names


def test_clean_removes_the_unused_work_and_no_other(copy):
    copy.configure(datasets=["moons"], methods=["cvar"], sdro={"radius": [0.5]})
    copy.configure(drift={"enabled": False})
    copy.run("gather")
    before = copy.planned()
    copy.run("clean")
    work = copy.results / "work"
    assert not list(work.glob("pumps/data-*"))
    scores = [path.name for path in work.glob("moons/*/*/scores/cvar/*")]
    assert scores and all("radius-0.5" in name for name in scores)
    assert copy.planned() == before
    copy.run(
        "gather", "--forcerun", "evaluate", "--allowed-rules", "evaluate", "gather", "dataset_table"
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
