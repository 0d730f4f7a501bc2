# The plan of the study, the paths of its files, and the functions that name each job's inputs.

import gc
import re
import sys
from pathlib import Path

from snakemake.exceptions import WorkflowError

# Use the checkout's library whatever else is installed, since the fingerprints are of its files.
sys.path[:0] = [str(CHECKOUT / "src"), str(CHECKOUT / "workflow")]
# Planning keeps the syntax trees of some hundred modules, which each collection would search again.
gc.set_threshold(100_000)

from study.audit import KINDS
from study.benchmarks import SUITES
from study.config.classifiers import check_classifiers
from study.config.loading import load_config
from study.config.schema import ConfigError
from study.planning import table_jobs, trial_jobs
from study.planning.blocks import BLOCK_PATTERN
from study.planning.coverage import references_for
from study.planning.plan import StudyPlan
from study.provenance.content import DATA_PATTERN, KEY_PATTERN, key_of
from study.reference.ownership import check_study_may_be_published, check_tables_may_be_published
from study.theory import EXPERIMENTS

try:
    CONFIG = load_config(config, [Path(path) for path in workflow.configfiles])
    # Each job on a cluster reads the config again, and is spared this import.
    if workflow.is_main_process:
        check_classifiers(CONFIG)
except ConfigError as error:
    raise WorkflowError(str(error)) from None
PLAN = StudyPlan(CONFIG)

OUT = f"results/{CONFIG['study']}"
WORK = f"{OUT}/work"
LOGS = f"{OUT}/logs"
USAGE = f"{OUT}/usage"
TABLES = f"{OUT}/tables"
FIGURES = f"{OUT}/figures"
DOWNLOADS = "results/downloads"

# Each part of a path below WORK ends in a key: a hash of the settings, code and inputs behind it.
# {data} stands for the content of the data set's files, and {sample} is the key of the block.
DATA = "{dataset}/{data}"
BLOCK = "{dataset}/{data}/{block}.{sample}"
POOL = f"{WORK}/{DATA}/pool.{{key}}.npz"
TRAIN = f"{WORK}/{BLOCK}/train.npz"
TEST = f"{WORK}/{BLOCK}/test.npz"
FEATURES = f"{WORK}/{BLOCK}/features/{{feature_set}}.{{key}}.npz"
CONVOLVED = f"{WORK}/{BLOCK}/convolved/{{network}}.{{key}}.npz"
SCORES = f"{WORK}/{BLOCK}/scores/{{method}}/{{part}}.{{key}}.npz"
EVALUATED = f"{WORK}/{BLOCK}/evaluated/{{method}}.{{key}}.json"
MODELS = f"{WORK}/{BLOCK}/models/{{method}}.{{key}}.zip"
TESTED = f"{WORK}/{BLOCK}/tested/{{condition}}/{{method}}.{{key}}.json"
TIMED = f"{WORK}/{BLOCK}/timed.{{key}}.json"
MEASURED = f"{WORK}/{BLOCK}/measured/{{measurement}}.{{key}}.json"
INSTANCE = f"{WORK}/theory/{{experiment}}/{{number}}.{{key}}.json"

# A workflow that uses this one as a module may put a prefix before every path.
on_disk = workflow.modifier.path_modifier.replace_prefix


wildcard_constraints:
    dataset="|".join(map(re.escape, PLAN.with_readings)),
    data=DATA_PATTERN,
    block=BLOCK_PATTERN,
    sample=KEY_PATTERN,
    key=KEY_PATTERN,
    method="[^/]+",
    part="[^/]+",
    feature_set="[^/]+",
    network="[^/]+",
    number="[0-9]+",
    target="figure2|table1|claims",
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


def unchanging(paths):
    """Files that count by their keys or their content, and so not by their dates."""
    return [ancient(path) for path in paths]


def outputs_of(job_of, script, pattern):
    """An input function: the files that a job needs from the jobs of another rule."""

    def paths(wildcards):
        needs = planned(job_of, wildcards).needs_of(script)
        return unchanging(job.path(pattern, data=wildcards.data) for job in needs)

    return paths


def results_of(job_of, script, pattern):
    """The same for a job with plain outputs, which follows a result that was made again by force."""

    def paths(wildcards):
        needs = planned(job_of, wildcards).needs_of(script)
        return [job.path(pattern, data=PLAN[job.wildcards["dataset"]].data_name) for job in needs]

    return paths


def rows_to_sample(wildcards):
    embedded = outputs_of(trial_jobs.prepare, "embed", POOL)(wildcards)
    return embedded or unchanging(raw_files(wildcards.dataset))


def instances_of(job_of):
    """An input function: the results of a slow experiment's instances."""
    return lambda wildcards: [
        job.path(INSTANCE) for job in planned(job_of, wildcards).needs_of("instance")
    ]


def theory_tables(experiments):
    return {name: f"{TABLES}/theory/{name}.csv" for name in experiments}


def study_rules():
    """The rules without wildcards that the config has switched on, and has the data for."""
    datasets = PLAN.datasets.values()
    names = ["tidy_up", "labels", "gather", "manifest", "tables"]
    if "reuse" in CONFIG:
        names.append("reused")
    if any(dataset.on_the_papers_grid for dataset in datasets):
        names.append("tuning_figure")
    names += [f"{name}_figure" for name in PLAN.protocol.conditions if PLAN.endings_under(name)]
    if PLAN.protocol.judges_the_paper:
        names += ["table1", "describe", "table2", "judge", "claims_table"]
        if any(len(dataset.trial_counts) > 1 for dataset in datasets):
            names.append("figure2")
        names += [f"theory_{name}" for name in PLAN.experiments]
        if set(PLAN.drawn_experiments) & set(PLAN.experiments):
            names.append("theory_figure")
        if "true_worst_case" in PLAN.experiments:
            names.append("true_worst_case_figure")
    names += [f"gather_{name}" for name in PLAN.measurements]
    notebooks = {"guarantees": "guarantee_tables", "adaptation": "adaptation_tables"}
    return names + [notebooks[name] for name in PLAN.measurements if name in notebooks]


def pictured_datasets():
    return [name for name, dataset in PLAN.datasets.items() if dataset.pictured_solver]


def study_outputs(wildcards=None):
    """The tables, figures and notebooks that the config asks for."""
    outputs = [getattr(rules, name).output for name in study_rules()]
    return [
        *(path for output in outputs for name, path in output.items() if name != "record"),
        *(f"{TABLES}/datasets/{name}.csv" for name in PLAN.datasets),
        *(f"{FIGURES}/figure1_{name}.png" for name in pictured_datasets()),
    ]


def first_figures(wildcards):
    if not pictured_datasets():
        raise WorkflowError("Figure 1 needs moons or a table, and a solver on the paper's grid.")
    return [f"{FIGURES}/figure1_{name}.png" for name in pictured_datasets()]


def first_figures_tables(wildcards):
    names = ("points", "grid", "facts")
    return [f"{WORK}/{x}/worst_case/{name}.csv" for x in pictured_datasets() for name in names]


def refusal(check, *arguments):
    """An input function that names no file, but stops its target before any job if a check fails."""

    def no_files(wildcards):
        try:
            check(*arguments)
        except ConfigError as error:
            raise WorkflowError(str(error)) from None
        return []

    return no_files


def computed_files(wildcards=None):
    """The raw files of the data sets that have anything to compute."""
    return raw_files(*table_jobs.computed_datasets(PLAN))


def collected(target, table):
    return f"{WORK}/collected/{target}/{table}.csv"


def written_paths():
    """Where the study's jobs write each file that has a plain name."""
    paths = [str(path) for name in study_rules() for path in getattr(rules, name).output]
    targets = ["table1", "claims"] if PLAN.protocol.judges_the_paper else []
    for name, values in (
        ("dataset_table", PLAN.with_readings),
        ("worst_case", pictured_datasets()),
        ("draw_figure1", pictured_datasets()),
        ("collect", [*targets, "figure2"] if "figure2" in study_rules() else targets),
    ):
        for path in getattr(rules, name).output:
            paths += [str(path).format(dataset=value, target=value) for value in values]
    return paths


def check_tables():
    """Read each table that has not been read with these settings, and stop at the first mistake."""
    from study.sampling.check_tables import check_table

    for dataset in PLAN.datasets.values():
        settings = trial_jobs.first_trials(dataset)
        stamp = Path(".snakemake", "checked", key_of([settings, dataset.data_name]))
        if dataset.is_embedded or stamp.exists():
            continue
        try:
            if check_table(settings, dataset.parts, Path(DOWNLOADS), CONFIG.get("data_mirror")):
                stamp.parent.mkdir(parents=True, exist_ok=True)
                stamp.touch()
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
