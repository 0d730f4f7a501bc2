"""A copy of the project in which a tiny study can be run, edited and killed."""

import hashlib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from snakemake.utils import update_config

from study.data.catalog import LUNG_CANCER as LUNG

ROOT = Path(__file__).parents[2]
PARTS = ("Snakefile", "workflow", "config", "envs", "notebooks", "profiles", "src", "examples")
PARTS += ("pyproject.toml",)
TITLE = "Pumps <b> & 100% of $x^ | =_"
TINY = {
    "study": "tiny",
    "datasets": ["moons", "pumps", "lung_cancer"],
    "methods": ["cvar", "exact", "wdro", "logistic"],
    "joined_sizes": [[2, 16]],
    "data": {
        "moons": {"trials": 2, "train_sizes": [2, 16], "test_size": 100, "drift_trials": 99},
        "lung_cancer": {"trials": 1, "skip_methods": ["cvar", "exact", "wdro"]},
        "pumps": {
            "title": TITLE,
            "source": "table",
            "path": "examples/pumps.csv",
            "label": "state",
            "trials": 2,
            "sdro": {"features": "gaussian"},
            "skip_methods": ["exact", "wdro", "logistic"],
        },
    },
    "sdro": {"epsilon": [0.05], "radius": [0.1, 0.5], "draws": 4, "n_features": 20},
    "baselines": {"wdro": {"grid": {"bandwidth": [0.25], "radius": [0.05]}}},
    "drift": {"enabled": True, "points": 20},
    "theory": {"enabled": False},
}
# Made-up rows in the form of the Lung Cancer file, long enough to be cut off half way.
_rows = np.column_stack(
    [np.arange(1500) % 3 + 1, np.random.default_rng(0).integers(4, size=(1500, 56))]
)
LUNG_FILE = LUNG.name
LUNG_ROWS = "".join(",".join(map(str, row)) + "\n" for row in _rows).encode()

# The design alone says which jobs on trials are left, in a fraction of the time of a dry run.
UNFINISHED = """
import sys
from pathlib import Path

sys.path[:0] = ["src", "workflow"]
from study.config.layers import read_layer
from study.config.loading import load_config
from study.planning.jobs import design_of

config = load_config(read_layer(Path("tiny.yaml")), [Path("tiny.yaml")])
records = Path("results", config["study"], "work").rglob("record.json")
finished = {path.parent.suffix[1:] for path in records}
for job in design_of(config).study_jobs:
    if job.key not in finished:
        print(job.rule, *(value for name, value in job.wildcards.items() if name != "sizes"))
"""


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def snakemake(*arguments, cwd):
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, (done.stdout + done.stderr)[-4000:]
    return done.stdout + done.stderr


class Checkout:
    def __init__(self, path):
        self.path = path
        self.results = path / "results/tiny"

    @classmethod
    def create(cls, path, references=("demo",)):
        checkout = cls(path)
        path.mkdir()
        for part in PARTS:
            (shutil.copytree if (ROOT / part).is_dir() else shutil.copy)(ROOT / part, path / part)
        for name in references:
            shutil.copytree(ROOT / "results/reference" / name, path / "results/reference" / name)
        checksums = path / "workflow/study/data/catalog.py"
        made_up = hashlib.sha256(LUNG_ROWS).hexdigest()
        checksums.write_text(checksums.read_text().replace(LUNG.sha256, made_up))
        (path / "mirror" / LUNG_FILE).parent.mkdir(parents=True)
        (path / "mirror" / LUNG_FILE).write_bytes(LUNG_ROWS)
        (path / "tiny.yaml").write_text(yaml.safe_dump({**TINY, "data_mirror": "mirror"}))
        return checkout

    def configure(self, **changes):
        config = yaml.safe_load((self.path / "tiny.yaml").read_text())
        update_config(config, changes)
        (self.path / "tiny.yaml").write_text(yaml.safe_dump(config))

    def command(self, *arguments, cores=2):
        options = ["--configfile", "tiny.yaml", "--cores", str(cores)]
        return [sys.executable, "-m", "snakemake", *options, *arguments]

    def run(self, *arguments, cores=2, succeeds=True):
        done = subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.path,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert (done.returncode == 0) == succeeds, done.stdout[-6000:]
        return done.stdout

    def planned(self):
        """The jobs of a dry run, each as its rule and the values of its readable wildcards."""
        jobs = set()
        for text in re.split(r"\n(?:local)?rule ", self.run("--dry-run"))[1:]:
            line = re.search(r"wildcards: (.*)", text)
            wildcards = re.findall(r"(\w+)=([^,]+)", line[1]) if line else []
            shown = [value for name, value in wildcards if name not in ("key", "sizes")]
            jobs.add(" ".join([text.partition(":")[0], *shown]))
        return {job for job in jobs if job.split()[0] != "all"}

    def computing(self):
        """The same for the design's jobs whose files are not there, without starting Snakemake."""
        command = [sys.executable, "-c", UNFINISHED]
        return set(subprocess.check_output(command, cwd=self.path, text=True).splitlines())

    def table(self, name):
        return pd.read_csv(self.results / f"tables/{name}.csv")

    def run_by_hand(self, notebook):
        """Run the notebook's cells as Jupyter would: in its own folder, with no parameters."""
        cells = json.loads((self.path / f"notebooks/{notebook}.ipynb").read_text())["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        subprocess.run([sys.executable, "-c", code], cwd=self.path / "notebooks", check=True)
