import shutil
import subprocess
import time
from contextlib import suppress

import pandas as pd
import psutil
import pytest
from checkout import LUNG_FILE, LUNG_ROWS, Checkout
from local_server import serving
from same_tables import assert_same_tables


def kill_when(checkout, pattern, *targets):
    """Start a run, and kill it and all that it started once such a file appears."""
    command = checkout.command(*targets, cores=1)
    run = subprocess.Popen(command, cwd=checkout.path, stderr=subprocess.DEVNULL)
    deadline = time.monotonic() + 600
    try:
        while not any(checkout.path.glob(pattern)):
            assert run.poll() is None, f"the run ended before {pattern} appeared"
            assert time.monotonic() < deadline
            time.sleep(0.01)
    finally:
        with suppress(psutil.NoSuchProcess):
            parent = psutil.Process(run.pid)
            parent.suspend()
            for process in [*parent.children(recursive=True), parent]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        run.wait()
    checkout.run("--unlock")


def test_a_killed_run_on_one_core_resumes_to_the_tables_of_a_run_on_two(finished, tmp_path):
    checkout = Checkout.create(tmp_path / "killed")
    with serving({LUNG_FILE: LUNG_ROWS}) as server:
        checkout.configure(data_mirror=server.url)
        server.faults = ["stall"]
        kill_when(checkout, "results/downloads/kept/*", "fetch")
        assert not (checkout.path / "results/downloads" / LUNG_FILE).exists()

        kill_when(checkout, "results/tiny/logs/fit/moons/exact/*/*.log")
        started = list(checkout.results.glob("logs/fit/moons/exact/*/*"))
        done = list(checkout.results.glob("work/fit/moons/exact/*/*/record.json"))
        assert len(done) < len(started)

        # Jobs run in any order, so another data set may already have reached its notebook.
        for log in checkout.results.glob("logs/notebooks/*.log"):
            log.unlink()
        pages = set(checkout.results.glob("notebooks/[!.]*.html"))
        kill_when(checkout, "results/tiny/logs/notebooks/*.log")
        assert set(checkout.results.glob("notebooks/[!.]*.html")) == pages
        checkout.run(cores=1)
    assert_same_tables(finished.results / "tables", checkout.results / "tables")
    assert checkout.planned() == set()


def test_one_failed_data_set_does_not_cost_the_others(tmp_path):
    checkout = Checkout.create(tmp_path / "failing")
    checkout.configure(datasets=["pumps", "lung_cancer"], data={"pumps": {"label": "status"}})
    checkout.configure(drift={"enabled": False})
    assert "no column 'status'" in checkout.run("--keep-going", succeeds=False)
    assert len(pd.read_csv(checkout.results / "tables/datasets/lung_cancer.csv")) == 1
    assert not (checkout.results / "tables/errors.csv").exists()


@pytest.mark.parametrize("put_by_hand", [False, True])
def test_verified_files_survive_a_forced_run_without_their_source(put_by_hand, copy):
    shutil.rmtree(copy.path / "mirror")
    if put_by_hand:
        shutil.rmtree(copy.path / "results/downloads/kept")
    copy.run("fetch", "--forceall")
    assert (copy.path / "results/downloads" / LUNG_FILE).read_bytes() == LUNG_ROWS


def test_a_missing_download_is_named_last_and_stops_no_other_data_set(tmp_path):
    checkout = Checkout.create(tmp_path / "offline")
    checkout.configure(datasets=["lung_cancer", "pumps"], data_mirror="nowhere")
    checkout.configure(drift={"enabled": False})
    *_, missing, advice = checkout.run("gather", succeeds=False).splitlines()
    assert missing.startswith("Missing data for lung_cancer")
    assert "data_mirror=" in advice
    assert (checkout.results / "tables/datasets/pumps.csv").exists()
