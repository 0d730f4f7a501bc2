import math
import os
import re
import sys
from pathlib import Path

import yaml
from snakemake.exceptions import WorkflowError

ROOT = Path(workflow.basedir)
# The checkout's library, whatever else is installed: its files are what the fingerprints cover.
sys.path[:0] = [str(ROOT / "src"), str(ROOT / "workflow")]

from sinkhorn_detector.solvers import SOLVERS
from study.benchmarks import SUITES
from study.config import ConfigError, checked
from study.data import SOURCES
from study.theory import EXPERIMENTS
from study.plan import Plan

try:
    CONFIG = checked(
        config, yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())
    )
except ConfigError as error:
    raise WorkflowError(str(error)) from None

PLAN = Plan(CONFIG)
OUT = f"results/{CONFIG['study']}"
WORK, LOGS, USAGE = f"{OUT}/work", f"{OUT}/logs", f"{OUT}/usage"
TABLES, FIGURES = f"{OUT}/tables", f"{OUT}/figures"
DOWNLOADS = "results/downloads"
# Relative, so that moving the checkout runs nothing again.
NOTEBOOKS = Path(os.path.relpath(ROOT / "notebooks"))


wildcard_constraints:
    dataset="|".join(map(re.escape, PLAN.datasets)),
    method="|".join(map(re.escape, CONFIG["methods"])),
    epsilon="|".join(re.escape(repr(value)) for value in CONFIG["sdro"]["epsilon"]),
    point="[^/]+",
    suite="|".join(SUITES),


def source_files(source):
    return [f"{DOWNLOADS}/{name}" for name in SOURCES[source].files]


def raw_files(dataset):
    data = CONFIG["data"][dataset]
    return [data["path"]] if "path" in data else source_files(data["source"])


def all_raw_files():
    return sorted({path for dataset in PLAN.datasets for path in raw_files(dataset)})


def fit_data(wildcards):
    """A solver reads the shared features; any other method reads the rows."""
    files = {"train": f"{WORK}/{wildcards.dataset}/train.npz"}
    if wildcards.method in SOLVERS:
        epsilon = PLAN.grids[wildcards.method][wildcards.point]["epsilon"]
        files["features"] = f"{WORK}/{wildcards.dataset}/features/{epsilon!r}.npz"
    return files


def grid_fits(wildcards):
    folder = f"{WORK}/{wildcards.dataset}/fits/{wildcards.method}"
    return [f"{folder}/{point}.json" for point in PLAN.grids[wildcards.method]]


def selection(dataset, method):
    return f"{WORK}/{dataset}/selected/{method}.json" if PLAN.grids[method] else []


def evaluations(*datasets):
    return [
        f"{WORK}/{dataset}/evaluated/{method}.json"
        for dataset in datasets
        for method in PLAN.methods(dataset)
    ]


def figure(name, category, caption=None, **labels):
    """A figure as PNG, which the report shows, and as PDF."""
    png = report(
        f"{FIGURES}/{name}.png",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels=labels,
    )
    return {"png": png, "pdf": f"{FIGURES}/{name}.pdf"}


def table(name, category, title):
    """A table in the three formats for reuse, and as a page for the report."""
    page = report(
        f"{TABLES}/{name}.html",
        caption=f"../report/{name}.rst",
        category=category,
        labels={"item": title},
    )
    return {
        f"{name}_html": page,
        **{f"{name}_{x}": f"{TABLES}/{name}.{x}" for x in ("csv", "md", "tex")},
    }


def tidy(name):
    return report(
        f"{TABLES}/{name}.csv",
        caption=f"../report/{name}_rows.rst",
        category="Data behind the results",
        labels={"item": f"{name}.csv"},
    )


def executed(name):
    page = report(
        f"{OUT}/notebooks/{name}.html",
        caption="../report/notebook.rst",
        category="Executed notebooks",
        labels={"item": name},
    )
    return {"notebook": f"{OUT}/notebooks/{name}.ipynb", "page": page}


def notebook(name, *helpers):
    files = [str(NOTEBOOKS / f"{helper}.py") for helper in ("style", *helpers)]
    return {"source": str(NOTEBOOKS / f"{name}.ipynb"), "helpers": files}


def memory(base, per_input_mb=0.0, per_trial=0.0):
    """Megabytes, doubled at each retry. docs/cluster.md gives the measurements."""
    return lambda wildcards, input, attempt: _scaled(
        base, per_input_mb, per_trial, wildcards, input, attempt
    )


def minutes(base, per_input_mb=0.0, per_trial=0.0):
    """Minutes, doubled at each retry, plus what a solver's time limit allows."""

    def runtime(wildcards, input, attempt):
        limit = CONFIG["sdro"]["time_limit"] / 60 * (wildcards.get("method") in SOLVERS)
        return _scaled(base, per_input_mb, per_trial + limit, wildcards, input, attempt)

    return runtime


def _scaled(base, per_input_mb, per_trial, wildcards, input, attempt):
    dataset = wildcards.get("dataset")
    cases = PLAN.trial_count(dataset) if dataset else 0
    # Test rows are read one trial at a time, so their file's size says little.
    files = [Path(path) for path in input if path != input.get("test")]
    size = sum(path.stat().st_size for path in files if path.exists()) / 1e6
    return math.ceil((base + per_input_mb * size + per_trial * cases) * 2 ** (attempt - 1))


def benchmark_minutes(wildcards, attempt):
    """Long enough for every peer to reach its limit."""
    suite = CONFIG["benchmarks"]
    conic = 2 * len(suite["sources"]) * len(suite["cvar_sizes"]) * suite["conic_limit"]
    seconds = suite["seeds"] * max(conic, 37 * suite["exact_limit"]) + sum(suite["points"]) / 1000
    return math.ceil(10 + seconds / 60) * attempt


def study_targets():
    data = CONFIG["data"]
    targets = [f"{TABLES}/table1.md", f"{OUT}/manifest.json"]
    targets += [f"{TABLES}/datasets/{dataset}.csv" for dataset in PLAN.datasets]
    figures = ["errors"] + [f"figure1_{dataset}" for dataset in PLAN.worst_case_solvers()]
    if any(len(data[dataset]["train_sizes"]) > 1 for dataset in PLAN.datasets):
        figures.append("figure2")
    if any(method in SOLVERS for dataset in PLAN.datasets for method in PLAN.methods(dataset)):
        figures.append("tuning")
    figures += [name for name in ("drift", "theory") if CONFIG[name]["enabled"]]
    return targets + [f"{FIGURES}/{name}.png" for name in figures]
