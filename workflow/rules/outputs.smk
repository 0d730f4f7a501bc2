# The tables, figures and notebooks that the config asks for.

PICTURED = [name for name, dataset in PLAN.datasets.items() if dataset.pictured_solver]
ERRORS = joining.results_in(DESIGN, "errors", "readings")
FURTHER_TESTS = joining.results_in(DESIGN, *PLAN.protocol.conditions, *CONFIG["measures"])
EXPERIMENTS = joining.results_in(DESIGN, *(f"theory/{name}" for name in PLAN.experiments))
FIRST_TRIALS = {name: joining.first_trial(DESIGN, x) for name, x in PLAN.datasets.items()}


def tidy_rules():
    return ["gather_errors", *(["gather_tests"] if PLAN.protocol.conditions else [])]


def study_rules():
    """The other rules without wildcards that the config has switched on, and has the data for."""
    datasets = PLAN.datasets.values()
    names = ["labels", "manifest", "tables"]
    if "reuse" in CONFIG:
        names.append("reused")
    if any(map(PLAN.endings_under, PLAN.protocol.conditions)):
        names.append("robustness")
    if PLAN.protocol.judges_the_paper:
        names += ["describe", "table2", "judge", "claims_table"]
    if PLAN.protocol.judges_the_paper and any(len(x.trial_counts) > 1 for x in datasets):
        names.append("figure2")
    if PLAN.experiments:
        names.append("gather_theory")
    if PLAN.drawn_experiments:
        names.append("theory_figure")
    names += [f"gather_{name}" for name in PLAN.measurements]
    notebooks = {"guarantees": "guarantee_tables", "adaptation": "adaptation_tables"}
    return names + [notebooks[name] for name in PLAN.measurements if name in notebooks]


def outputs_of(names, wildcard="", values=(None,)):
    """Return the name and the path of each output of these rules, at each value of their wildcard."""
    # Unlike `expand`, this keeps a path in its storage.
    return [
        (output, pattern.apply_wildcards({wildcard: value}) if wildcard else pattern)
        for name in names
        for output, pattern in getattr(rules, name).output.items()
        for value in values
    ]


def tidy_outputs():
    return [
        *outputs_of(tidy_rules()),
        *outputs_of(["dataset_table"], "dataset", PLAN.datasets),
        *outputs_of(["gather_sweep"], "sweep", CONFIG["sweeps"]),
    ]


def named_outputs():
    return [
        *tidy_outputs(),
        *outputs_of(study_rules()),
        *outputs_of(["worst_case", "draw_figure1"], "dataset", PICTURED),
        *outputs_of(["draw_sweep"], "sweep", CONFIG["sweeps"]),
    ]


def study_outputs(wildcards=None):
    return [path for _, path in named_outputs()]


def tidy_tables(wildcards):
    return [path for _, path in tidy_outputs()]


def first_figures(wildcards):
    if not PICTURED:
        raise WorkflowError("Figure 1 needs moons or a table, and a solver on the paper's grid.")
    return [f"{FIGURES}/figure1_{name}.png" for name in PICTURED]


def pictured(wildcards):
    """The job that saves the detector of Figure 1, unless that figure is reused."""
    return joining.pictured(DESIGN, PLAN.datasets[wildcards.dataset])


def pictured_tasks(wildcards):
    solver = PLAN.datasets[wildcards.dataset].pictured_solver
    return [job.row["tasks"][job.place_of(solver)] for job in pictured(wildcards)]


def pictured_sample(wildcards):
    return [DESIGN.jobs[task["sample"]] for task in pictured_tasks(wildcards)]


def errors_on(wildcards):
    return joining.results_in(DESIGN, "errors", dataset=wildcards.dataset)


def swept(wildcards):
    return joining.results_in(DESIGN, f"sweep_{wildcards.sweep}")


def needed_by(wildcards):
    return joining.needed_by(DESIGN, wildcards.target)


def notebook_records():
    return [path for name, path in named_outputs() if name == "record"]


def cost_records(wildcards):
    return [*files_of(DESIGN.study_jobs, "record.json"), *notebook_records()]


def costed_jobs(wildcards):
    return joining.for_the_cost(DESIGN, [Path(path).stem for path in notebook_records()])


def theory_tables(experiments):
    summaries = ["regimes_summary"] if "regimes" in experiments else []
    return {name: f"{TABLES}/theory/{name}.csv" for name in [*experiments, *summaries]}


def collected(target, table):
    return f"{WORK}/collected/{target}/{table}.csv"
