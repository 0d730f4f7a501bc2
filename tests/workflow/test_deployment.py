"""The workflow where it is not run from a clone with everything installed."""

import shutil
import subprocess
import sys

import pandas as pd
import pytest
from checkout import LUNG_FILE, LUNG_ROWS, Checkout, edit, snakemake

# Snakemake, without the packages that a conda user's does not bring along. The plugin for Slurm
# imports some of them, so they are hidden only once it has loaded.
SNAKEMAKE_ALONE = """
import sys
from snakemake.cli import main

HIDDEN = "numpy scipy pandas sklearn torch tqdm cvxpy cloudpickle PIL matplotlib papermill".split()

class Hider:
    def find_spec(self, name, path, target=None):
        if name in HIDDEN:
            raise ModuleNotFoundError(name=name)

for name in [name for name in sys.modules if name.partition(".")[0] in HIDDEN]:
    del sys.modules[name]
sys.meta_path.insert(0, Hider())
main()
"""
SMALL = {
    "datasets": ["lung_cancer"],
    "methods": ["cvar", "wdro"],
    "drift": {"enabled": False},
    "data": {"lung_cancer": {"skip_methods": []}},
    "sdro": {"radius": [0.1]},
}


def git(*arguments, cwd):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", *author, *arguments], cwd=cwd, check=True, capture_output=True)


@pytest.mark.parametrize("config", ["config", "real", "images"])
def test_planning_and_linting_need_only_snakemake(config, tmp_path):
    clone = Checkout.create(tmp_path / "clone")
    (clone.path / "mine.py").write_text("import numpy\n\ndef fit(training, options, random): ...\n")

    def run(*arguments):
        command = [sys.executable, "-c", SNAKEMAKE_ALONE, *arguments]
        done = subprocess.run(command, cwd=clone.path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr[-3000:]
        return done.stdout

    methods = "methods=[cvar, shrunk-mean, logistic]"
    options = "--configfile", f"config/{config}.yaml", "--config", methods
    options += ("baselines={shrunk-mean: {function: 'mine.py:fit'}}",)
    assert "method=shrunk-mean" in run("--dry-run", *options)
    if config == "config":
        run("--lint")


def test_as_a_module_from_a_git_url_in_snakedeploys_layout(tmp_path, monkeypatch):
    origin = Checkout.create(tmp_path / "origin")
    origin.configure(**SMALL, data_mirror=str(origin.path / "mirror"))
    git("init", "--initial-branch", "main", cwd=origin.path)
    git("add", "--all", cwd=origin.path)
    git("commit", "--message", "All", cwd=origin.path)

    project = tmp_path / "project"
    shutil.copytree(origin.path / "config", project / "config")
    (project / "workflow").mkdir()
    (project / "workflow/Snakefile").write_text(
        'configfile: "config/config.yaml"\n'
        "module sinkhorn_detector:\n"
        f'    snakefile: "git+file://{origin.path}/workflow/Snakefile@main"\n'
        "    config: config\n"
        "use rule * from sinkhorn_detector\n"
    )
    options = "--configfile", origin.path / "tiny.yaml"
    # This is what an editable install of that release does.
    monkeypatch.setenv("PYTHONPATH", str(origin.path / "src"))
    snakemake(*options, cwd=project)
    assert (project / "results/downloads" / LUNG_FILE).read_bytes() == LUNG_ROWS
    assert "SDRO CVaR" in (project / "results/tiny/tables/table1.md").read_text()
    snakemake("--report", "report.zip", *options, cwd=project)
    shutil.rmtree(project / ".snakemake")
    assert "Nothing to be done" in snakemake("--dry-run", *options, cwd=project)

    edit(origin.path / "pyproject.toml", 'version = "', 'version = "1')
    with pytest.raises(AssertionError, match="needs the same release as an editable package"):
        snakemake("--dry-run", *options, cwd=project)


def test_with_a_storage_plugin(tmp_path):
    if not shutil.which("rsync"):
        pytest.skip("needs rsync, which the plugin for file systems calls")
    study = Checkout.create(tmp_path / "clone")
    study.configure(**SMALL)
    storage = "--default-storage-provider", "fs", "--default-storage-prefix", str(tmp_path / "far")
    study.run(*storage)
    assert (tmp_path / "far/results/downloads" / LUNG_FILE).read_bytes() == LUNG_ROWS
    errors = tmp_path / "far/results/tiny/tables/errors.csv"
    assert set(pd.read_csv(errors)["method"]) == {"cvar", "wdro"}
    assert (tmp_path / "far/results/tiny/figures/errors.png").stat().st_size
    assert not (study.results / "tables/errors.csv").exists()
    assert "Nothing to be done" in study.run("--dry-run", *storage)
    study.configure(methods=["wdro"])
    assert "rule evaluate" not in study.run("gather", *storage)
    assert set(pd.read_csv(errors)["method"]) == {"wdro"}
