# The plan of the study, and the functions that name each job's files.

import atexit
import math
import re
import sys
from types import SimpleNamespace

from snakemake.exceptions import WorkflowError

# Use the checkout's library whatever else is installed, since the fingerprints are of its files.
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]

from study.audit import KINDS
from study.benchmarks import SUITES
from study.planning import grids, registry, settings
from study.planning.blocks import BLOCK_PATTERN, TrialKey, trials_of
from study.planning.config import load_config
from study.planning.plan import StudyPlan
from study.planning.schema import ConfigError
from study.theory import EXPERIMENTS

try:
    CONFIG = load_config(config, [Path(path).resolve().parent for path in workflow.configfiles])
except ConfigError as error:
    raise WorkflowError(str(error)) from None

OUT = f"results/{CONFIG['study']}"
WORK = f"{OUT}/work"
LOGS = f"{OUT}/logs"
USAGE = f"{OUT}/usage"
TABLES = f"{OUT}/tables"
FIGURES = f"{OUT}/figures"
DOWNLOADS = "results/downloads"
BLOCK = "{dataset}/{block}"

# A workflow that uses this one as a module may put a prefix before every path.
on_disk = workflow.modifier.path_modifier.replace_prefix
PLAN = StudyPlan(CONFIG, Path(on_disk(WORK)))


wildcard_constraints:
    dataset="|".join(map(re.escape, PLAN.datasets)),
    block=BLOCK_PATTERN,
    method="[^/]+",
    methods="[^/]+",
    point="[^/]+",
    feature_set="[^/]+",
    kind="|".join(KINDS),
    suite="|".join(SUITES),


def downloaded(*remotes):
    return [f"{DOWNLOADS}/{name}" for remote in remotes for name in remote.checksums]


def raw_files(*datasets):
    """The data sets' files in order. A user's own are where the config says, under any prefix."""
    paths = []
    for dataset in datasets:
        for part in PLAN[dataset].parts:
            paths += [local(part)] if isinstance(part, str) else downloaded(part)
    return list(dict.fromkeys(paths))


def rows_to_sample(wildcards):
    if PLAN[wildcards.dataset].is_embedded:
        return [f"{WORK}/{wildcards.dataset}/pool.npz"]
    return raw_files(wildcards.dataset)


def shared_features(wildcards):
    """A solver reads the features of its grid point. Any other method reads only the rows."""
    dataset = PLAN[wildcards.dataset]
    if wildcards.method not in dataset.solvers:
        return []
    name = grids.point_name(grids.features_of(dataset.points[wildcards.method][wildcards.point]))
    return f"{WORK}/{wildcards.dataset}/{wildcards.block}/features/{name}.npz"


def grid_fits(wildcards):
    points = PLAN[wildcards.dataset].points
    folder = f"{WORK}/{wildcards.dataset}/{wildcards.block}/fits"
    methods = wildcards.methods.split("+")
    return [f"{folder}/{name}/{point}.json" for name in methods for point in points.get(name, {})]


def results_in(folder, dataset, blocks):
    jobs = [(block, job) for block in blocks for job in PLAN[dataset].jobs(block)]
    return [f"{WORK}/{dataset}/{block}/{folder}/{job}.json" for block, job in jobs]


def evaluations(wildcards):
    return results_in("evaluated", wildcards.dataset, PLAN[wildcards.dataset].blocks)


def further_tests(wildcards):
    dataset = PLAN[wildcards.dataset]
    files = []
    for condition in dataset.conditions:
        blocks = dataset.blocks_with_size(dataset.largest_size, dataset.tested_trials(condition))
        files += results_in(condition, dataset.name, blocks)
    return files


def pictured_trial(wildcards):
    """The files of the first trial at the largest training size."""
    dataset = PLAN[wildcards.dataset]
    first = TrialKey(dataset.largest_size, 0)
    block = next(name for name, trials in dataset.blocks.items() if first in trials)
    folder = f"{WORK}/{dataset.name}/{block}"
    return {
        "train": f"{folder}/train.npz",
        "test": f"{folder}/test.npz",
        "models": f"{folder}/models/{dataset.job_of(block, dataset.pictured_solver)}.zip",
    }


def measurements(name):
    def files(wildcards):
        if CONFIG["protocol"] != "sites":
            raise WorkflowError(f"config key protocol: the table {name} needs the protocol 'sites'")
        return [
            f"{WORK}/{dataset.name}/{block}/measured/{name}.json"
            for dataset in PLAN.datasets.values()
            for block in dataset.blocks_with_size(settings.measured_size(dataset, name))
        ]

    return files


def theory_tables():
    return {name: f"{TABLES}/theory/{name}.csv" for name in EXPERIMENTS}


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


def table(name, category, title, caption=None):
    """A table in the three formats for reuse, and as a page for the report."""
    page = report(
        f"{TABLES}/{name}.html",
        caption=f"../report/{caption or name}.rst",
        category=category,
        labels={"item": title},
    )
    others = {f"{name}_{ending}": f"{TABLES}/{name}.{ending}" for ending in ("csv", "md", "tex")}
    return {f"{name}_html": page, **others}


def for_each_comparison(figures={}, tables={}):
    """These outputs once for each comparison. If there are two, the second's names end in _tuned."""
    outputs = {}
    for ending, comparison in zip(("", "_tuned"), PLAN.comparisons):
        category = comparison.capitalize()
        for name, title in figures.items():
            outputs |= figure(name + ending, category, name, several=True, item=title)
        for name, title in tables.items():
            outputs |= table(name + ending, category, title, name)
    return outputs


def tidy(name):
    return report(
        f"{TABLES}/{name}.csv",
        caption=f"../report/{name}_rows.rst",
        category="Data behind the results",
        labels={"item": f"{name}.csv"},
    )


def tidy_inputs(*names):
    return {"titles": f"{WORK}/titles.json"} | {name: f"{TABLES}/{name}.csv" for name in names}


def executed(name):
    page = report(
        f"{OUT}/notebooks/{name}.html",
        caption="../report/notebook.rst",
        category="Executed notebooks",
        labels={"item": name},
    )
    return {"notebook": f"{OUT}/notebooks/{name}.ipynb", "page": page}


def main_notebook():
    """The name, the inputs and the outputs of the notebook that sums up the study."""
    if CONFIG["protocol"] == "paper":
        tables = {
            "table1": "Table 1: errors",
            "table_paired": "Paired differences",
            "table_times": "Times",
        }
        outputs = for_each_comparison({"errors": "Errors by method"}, tables)
        outputs |= table("table2", "Data behind the results", "Table 2: data sets")
        inputs = tidy_inputs("summary", "differences")
        return SimpleNamespace(name="tables", inputs=inputs, outputs=outputs)
    if CONFIG["protocol"] == "images":
        outputs = table("table_images", "Images", "Clean, and under the worst change")
        outputs |= table("table_image_sets", "Images", "Each data set")
        outputs |= figure("changes", "Images", item="Error under each change")
        return SimpleNamespace(name="images", inputs=tidy_inputs("errors"), outputs=outputs)
    category = "Real tables"
    outputs = table("table_comparison", category, "Mean maximum error")
    outputs |= table("table_differences", category, "Differences, ranks, wins and losses")
    outputs |= table("table_datasets", category, "Each table")
    for name, item in {
        "overview": "Against the usual classifiers",
        "differences": "Differences from our detector",
        "sizes": "Error against training size",
        "sites": "Own site against other sites",
    }.items():
        outputs |= figure(name, category, several=True, item=item)
    inputs = tidy_inputs("summary", "comparison")
    return SimpleNamespace(name="comparison", inputs=inputs, outputs=outputs)


def study_targets():
    """Everything that the config has switched on and has the data for."""
    datasets = PLAN.datasets.values()
    targets = [f"{OUT}/manifest.json", *main_notebook().outputs.values()]
    targets += [f"{TABLES}/datasets/{dataset.name}.csv" for dataset in datasets]
    figures = [f"figure1_{dataset.name}" for dataset in datasets if dataset.pictured_solver]
    if any(dataset.solvers for dataset in datasets):
        figures.append("tuning")
    figures += sorted({condition for dataset in datasets for condition in dataset.conditions})
    if CONFIG["protocol"] == "paper":
        targets.append(f"{TABLES}/table_claims.md")
        if any(len(dataset.trial_counts) > 1 for dataset in datasets):
            figures.append("figure2")
        if CONFIG["theory"]["enabled"]:
            figures.append("theory")
    if CONFIG["protocol"] == "sites":
        sites = CONFIG["sites"]
        for part, name in (("guarantees", "table_bounds"), ("adaptation", "table_adaptation")):
            if sites[part]["enabled"] and sites[part]["per_class"] in sites["per_class"]:
                targets.append(f"{TABLES}/{name}.md")
    return [*map(str, targets), *(f"{FIGURES}/{name}.png" for name in figures)]


def drop_default_rate_limit():
    """Snakemake's limit on submissions, 100 a second, adds a wake-up each second for every job that
    has finished. No run here comes near it, so only a limit of the user's own is kept."""
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def adopt_downloads():
    """Protect files that were put in place by hand, which Snakemake deletes before a forced job."""
    from study.data.download import adopt

    for remotes in PLAN.downloads().values():
        for remote in remotes:
            adopt(remote, Path(DOWNLOADS))


def check_tables():
    from study.planning.check_tables import check_table

    for name, dataset in PLAN.datasets.items():
        if CONFIG["protocol"] == "sites" and not dataset.is_embedded:
            try:
                check_table(dataset, Path(DOWNLOADS), Path(WORK, name, "checked"))
            except ValueError as error:
                raise WorkflowError(str(error)) from None


def report_missing_data():
    failed = []
    for name, dataset in PLAN.datasets.items():
        log = Path(DOWNLOADS, "logs", f"{dataset.download_name}.log")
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
