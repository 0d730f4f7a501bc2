# The paper's propositions, measured on random instances.

for experiment in EXPERIMENTS:
    theory_job = partial(table_jobs.theory, experiment=experiment)

    rule:
        name:
            f"theory_{experiment}"
        input:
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
            mem_mb=memory(400),
            runtime=minutes(2 + 0.2 * CONFIG["theory"]["repeats"]),
        params:
            experiment=setting(theory_job, "experiment"),
            seed=setting(theory_job, "seed"),
            repeats=setting(theory_job, "repeats"),
            provenance=provenance(theory_job),
        script:
            "../scripts/theory.py"


use rule tables as theory_figure with:
    input:
        **theory_tables(),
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
