import atexit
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
from study.audit import KINDS
from study.benchmarks import SUITES
from study.config import ConfigError, checked
from study.data import SOURCES, own_files
from study.theory import EXPERIMENTS
from study.images.plan import ImagesPlan
from study.plan import Plan
from study.sites.plan import SitesPlan

try:
    CONFIG = checked(
        config, yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())
    )
except ConfigError as error:
    raise WorkflowError(str(error)) from None

PROTOCOL = CONFIG["protocol"]
PLAN = {"paper": Plan, "sites": SitesPlan, "images": ImagesPlan}[PROTOCOL](CONFIG)
OUT = f"results/{CONFIG['study']}"
WORK, LOGS, USAGE = f"{OUT}/work", f"{OUT}/logs", f"{OUT}/usage"
TABLES, FIGURES = f"{OUT}/tables", f"{OUT}/figures"
DOWNLOADS = "results/downloads"
# On a cluster, each job also runs Snakemake itself, twice under Slurm.
SNAKEMAKE_MB = 500
# Relative, so that moving the checkout runs nothing again.
NOTEBOOKS = Path(os.path.relpath(ROOT / "notebooks"))

JOBS = sorted({job for name in PLAN.datasets for job in PLAN.jobs(name)})


wildcard_constraints:
    dataset="|".join(map(re.escape, PLAN.datasets)),
    method="|".join(map(re.escape, JOBS)),
    kind="|".join(KINDS),
    epsilon="|".join(re.escape(repr(value)) for value in CONFIG["sdro"]["epsilon"]),
    point="[^/]+",
    suite="|".join(SUITES),


def drop_default_rate_limit():
    """Snakemake's limit on submissions, 100 a second, adds a wake-up each second for every job that
    has finished. No run here comes near it, so only a limit of the user's own is kept."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def source_files(source):
    return [f"{DOWNLOADS}/{name}" for name in SOURCES[source].files]


def parts(dataset):
    """A data set's local paths and remotes."""
    data = CONFIG["data"][dataset]
    return own_files(dataset, data) or list(SOURCES[data["source"]].remotes)


def raw_files(dataset):
    return [
        path
        for part in parts(dataset)
        for path in ([part] if isinstance(part, str) else downloaded(part))
    ]


def downloaded(remote):
    return [f"{DOWNLOADS}/{name}" for name in remote.checksums]


def remotes_of(dataset):
    return [part for part in parts(dataset) if not isinstance(part, str)]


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
    return f"{WORK}/{dataset}/selected/{method}.json" if PLAN.grids.get(method) else []


def evaluations(*datasets):
    return [
        f"{WORK}/{dataset}/evaluated/{job}.{'json' if PROTOCOL == 'paper' else 'csv'}"
        for dataset in datasets
        for job in PLAN.jobs(dataset)
    ]


def figure(name, category, caption=None, several=False, **labels):
    """A figure as PNG, which the report shows, and as PDF. A notebook may draw ``several``."""
    png = report(
        f"{FIGURES}/{name}.png",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels=labels,
    )
    prefix = f"{name}_" if several else ""
    return {f"{prefix}png": png, f"{prefix}pdf": f"{FIGURES}/{name}.pdf"}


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
        base + SNAKEMAKE_MB, per_input_mb, per_trial, wildcards, input, attempt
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
    conic = 2 * len(suite["sources"]) * (2 + len(suite["cvar_sizes"])) * suite["conic_limit"]
    seconds = suite["seeds"] * max(conic, 72 * suite["exact_limit"]) + sum(suite["points"]) / 1000
    return math.ceil(10 + seconds / 60) * attempt


def check_tables():
    from study.sites.check import check_table

    for name in PLAN.datasets:
        places = Path(DOWNLOADS), CONFIG.get("data_mirror"), Path(WORK, name, "checked")
        try:
            check_table(PLAN.sample_settings(name), parts(name), *places)
        except ValueError as error:
            raise WorkflowError(str(error)) from None


def report_missing_data():
    failed = []
    for name in PLAN.datasets:
        source = CONFIG["data"][name]["source"]
        log = Path(
            DOWNLOADS,
            "logs",
            f"{source}.log" if SOURCES[source].remotes else f"{source}_{name}.log",
        )
        absent = [path for path in raw_files(name) if not Path(path).exists()]
        if absent and log.exists() and "could not get" in log.read_text(encoding="utf-8"):
            failed.append(name)
            print(f"Missing data for {name}: {', '.join(absent)}; see {log}", file=sys.stderr)
    if failed:
        print(
            f"The other data sets' results are in {TABLES}/datasets/. Run again to resume, read a "
            "copy with --config data_mirror=DIR_OR_URL, or take "
            f"{', '.join(failed)} out of `datasets` to get the joint tables and figures.",
            file=sys.stderr,
        )


def study_targets():
    data, sites = CONFIG["data"], CONFIG["sites"]
    targets = [f"{TABLES}/datasets/{dataset}.csv" for dataset in PLAN.datasets]
    targets.append(f"{OUT}/manifest.json")
    if PROTOCOL == "images":
        return [*targets, f"{TABLES}/table_images.md"]
    if PROTOCOL == "sites":
        for part, name in (("guarantees", "table_bounds"), ("adaptation", "table_adaptation")):
            if sites[part]["enabled"] and sites[part]["per_class"] in sites["per_class"]:
                targets.append(f"{TABLES}/{name}.md")
        return [*targets, f"{TABLES}/table_comparison.md"]
    targets.append(f"{TABLES}/table1.md")
    figures = ["errors"] + [f"figure1_{dataset}" for dataset in PLAN.worst_case_solvers()]
    if any(len(data[dataset]["train_sizes"]) > 1 for dataset in PLAN.datasets):
        figures.append("figure2")
    if any(method in SOLVERS for dataset in PLAN.datasets for method in PLAN.methods(dataset)):
        figures.append("tuning")
    figures += [name for name in ("drift", "theory") if CONFIG[name]["enabled"]]
    return targets + [f"{FIGURES}/{name}.png" for name in figures]
