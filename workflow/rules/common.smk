# The design of the study, and how a rule finds its job's row and inputs there.

import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError
from snakemake.settings.types import DeploymentMethod

# Use the checkout's library whatever else is installed, since the keys are of its files.
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]

from study.audit import KINDS
from study.benchmarks import SUITES
from study.config.loading import load_config
from study.config.protocols import FURTHER_TABLES
from study.config.schema import ConfigError
from study.planning import tables as joining
from study.planning.design import FOLDERS
from study.planning.jobs import design_of
from study.planning.manifests import references_for
from study.planning.trying import try_users_code
from study.provenance.content import KEY_PATTERN, key_of
from study.reference.ownership import check_study_may_be_published, check_tables_may_be_published
from study.theory import FIGURE_TITLES

try:
    CONFIG = load_config(config, [Path(path) for path in workflow.configfiles])
    DESIGN = design_of(CONFIG)
    # Each job on a cluster plans again, and is spared these imports. Under conda, only the jobs'
    # environment may have the user's packages.
    uses_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
    if workflow.is_main_process and not uses_conda:
        try_users_code(DESIGN.plan)
except ConfigError as error:
    raise WorkflowError(str(error)) from None
PLAN = DESIGN.plan

OUT = f"results/{CONFIG['study']}"
WORK = f"{OUT}/work"
LOGS = f"{OUT}/logs"
USAGE = f"{OUT}/usage"
TABLES = f"{OUT}/tables"
FIGURES = f"{OUT}/figures"
DOWNLOADS = "results/downloads"

# A workflow that uses this one as a module may put a prefix before every path.
on_disk = workflow.modifier.path_modifier.replace_prefix

# Tables and figures have plain names, which say nothing of what made them. They all depend on this
# file instead, whose date renews them after any change, even once .snakemake/ is lost.
DESIGN_FILE = Path(on_disk(f"{OUT}/design.csv"))
if workflow.is_main_process:
    design_text = joining.design_csv(DESIGN)
    if not DESIGN_FILE.exists() or DESIGN_FILE.read_text() != design_text:
        DESIGN_FILE.parent.mkdir(parents=True, exist_ok=True)
        DESIGN_FILE.write_text(design_text)
OUTPUT_LIST = on_disk(f"{WORK}/outputs.json")
AFTER_PLANNING = {"design": local(str(DESIGN_FILE)), "output_list": local(OUTPUT_LIST)}


wildcard_constraints:
    dataset="[^/.]+",
    method="[^/]+",
    sizes="[^/.]+",
    point="[^/]+",
    key=KEY_PATTERN,
    sweep="|".join(CONFIG["sweeps"]) or "none",


def work(rule, name):
    """The path of a file that the jobs of a rule make."""
    return f"{WORK}/{rule}/{FOLDERS[rule]}.{{key}}/{name}"


def log_of(rule):
    return f"{LOGS}/{rule}/{FOLDERS[rule]}.{{key}}.log"


def usage_of(rule):
    return f"{USAGE}/{rule}/{FOLDERS[rule]}.{{key}}.tsv"


def files_of(jobs, name):
    return [work(job.rule, name).format(key=job.key, **job.wildcards) for job in jobs]


def job_of(wildcards):
    if wildcards.key not in DESIGN.jobs:
        raise WorkflowError("This job is of other settings or code than the present ones.")
    return DESIGN.jobs[wildcards.key]


def row(wildcards):
    return job_of(wildcards).row


def needs(rule, name):
    """An input function: the files that a job needs from the jobs of another rule."""
    return lambda wildcards: files_of(job_of(wildcards).needs_of(rule), name)


def results_of(results):
    """The files that hold these results."""
    return files_of(DESIGN.jobs_of(results), "results.json")


def timings_of(results):
    return files_of(joining.timings_of(DESIGN, results), "results.json")


def downloaded(*remotes):
    return [f"{DOWNLOADS}/{name}" for remote in remotes for name in remote.checksums]


def receipt_of(download):
    """The file that says that a download has its present checksums."""
    checksums = [remote.checksums for remote in PLAN.downloads[download]]
    return f"{DOWNLOADS}/checked/{download}.{key_of(checksums)}"


def raw_files(*datasets):
    """The data sets' files in order. A user's own are where the config says, under any prefix."""
    paths = []
    for dataset in datasets:
        for part in PLAN.all_datasets[dataset].parts:
            paths += [local(part)] if isinstance(part, str) else downloaded(part)
    return list(dict.fromkeys(paths))


def receipts(*datasets):
    plans = [PLAN.all_datasets[name] for name in datasets]
    return [receipt_of(dataset.download_name) for dataset in plans if dataset.remotes]


def computed_datasets():
    return list(dict.fromkeys(job.wildcards["dataset"] for job in DESIGN.of_rule("prepare")))


def rows_to_sample(wildcards):
    return needs("embed", "pool.npz")(wildcards) or raw_files(wildcards.dataset)


def refusal(check, *arguments):
    """An input function that names no file, but stops its target before any job if a check fails."""

    def no_files(wildcards):
        try:
            check(*arguments)
        except ConfigError as error:
            raise WorkflowError(str(error)) from None
        return []

    return no_files


def check_the_papers_protocol():
    if not PLAN.protocol.judges_the_paper:
        raise ConfigError("protocol", "this target needs the protocol 'paper'")


def check_data_are_there():
    """Without its file, a data set has other keys, and all its work would look unused."""
    for name, dataset in PLAN.all_datasets.items():
        for path in (path for _, path in dataset.own_files if not Path(path).is_file()):
            raise ConfigError(f"data.{name}", f"there is no file {path}, so nothing is removed")


def check_tables():
    """Read each table whose trials are yet to be drawn, and stop at the first mistake."""
    from study.sampling.check_tables import check_table

    for name, dataset in PLAN.datasets.items():
        jobs = DESIGN.of_rule("prepare", dataset=name)
        is_drawn = all(Path(on_disk(path)).exists() for path in files_of(jobs, "train.npz"))
        if not is_drawn and not dataset.is_embedded:
            settings = jobs[0].row | {"trials": [[size, 1] for size in dataset.trial_counts]}
            try:
                check_table(settings, dataset.parts, Path(DOWNLOADS), CONFIG.get("data_mirror"))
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
