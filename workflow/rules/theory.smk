# The paper's propositions, measured on random instances.

for experiment in EXPERIMENTS:

    rule:
        name:
            f"theory_{experiment}"
        output:
            table=f"{TABLES}/theory/{experiment}.csv",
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
            settings=lambda _, experiment=experiment: settings.theory(PLAN, experiment),
        script:
            "../scripts/run_step.py"


use rule tables as theory_figure with:
    input:
        **theory_tables(),
    output:
        **executed("theory"),
        **figure("theory", "Theory", item="The paper's theory, measured"),
    log:
        f"{LOGS}/notebooks/theory.log",
    benchmark:
        f"{USAGE}/notebooks/theory.tsv"
    params:
        settings=lambda _: settings.notebook("theory"),
