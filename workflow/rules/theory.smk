# The paper's propositions and algorithms, measured on random instances.


rule instance:
    """Run a slow experiment on one instance."""
    output:
        results=INSTANCE,
    log:
        f"{LOGS}/theory/{{experiment}}/{{number}}.{{key}}.log",
    benchmark:
        f"{USAGE}/theory/{{experiment}}/{{number}}.{{key}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000),
        runtime=minutes(15),
    params:
        experiment=setting(table_jobs.instance, "experiment"),
        seed=setting(table_jobs.instance, "seed"),
        numbers=setting(table_jobs.instance, "numbers"),
        provenance=provenance(table_jobs.instance),
    script:
        "../scripts/instance.py"


for experiment in EXPERIMENTS:
    theory_job = partial(table_jobs.theory, experiment=experiment)

    rule:
        name:
            f"theory_{experiment}"
        input:
            instances=instances_of(theory_job),
            wanted=wanted(theory_job, f"theory_{experiment}"),
        output:
            table=f"{TABLES}/theory/{experiment}.csv",
            record=record(f"theory_{experiment}"),
        log:
            f"{LOGS}/theory/{experiment}.log",
        benchmark:
            f"{USAGE}/theory/{experiment}.tsv"
        conda:
            "../../envs/fit.yaml"
        threads: 1
        resources:
            mem_mb=memory(600),
            runtime=minutes(2 + 0.2 * CONFIG["theory"]["repeats"]),
        params:
            experiment=setting(theory_job, "experiment"),
            seed=setting(theory_job, "seed"),
            numbers=setting(theory_job, "numbers"),
            reference=setting(theory_job, "reference"),
            provenance=provenance(theory_job),
        script:
            "../scripts/theory.py"


use rule tables as theory_figure with:
    input:
        **theory_tables(PLAN.drawn_experiments),
        wanted=wanted(notebook_job("theory"), "theory_figure"),
    output:
        **executed("theory"),
        **figure("theory", "Theory", item="The paper's theory, measured"),
        record=record("theory_figure"),
    log:
        f"{LOGS}/notebooks/theory.log",
    benchmark:
        f"{USAGE}/notebooks/theory.tsv"
    params:
        notebook="theory",
        provenance=provenance(notebook_job("theory")),


use rule tables as true_worst_case_figure with:
    input:
        **theory_tables(["true_worst_case"]),
        wanted=wanted(notebook_job("true_worst_case"), "true_worst_case_figure"),
    output:
        **executed("true_worst_case"),
        **figure("true_worst_case", "As printed", item="The sampled and the true worst case"),
        record=record("true_worst_case_figure"),
    log:
        f"{LOGS}/notebooks/true_worst_case.log",
    benchmark:
        f"{USAGE}/notebooks/true_worst_case.tsv"
    params:
        notebook="true_worst_case",
        provenance=provenance(notebook_job("true_worst_case")),
