rule dataset_table:
    """Join one data set's results. This waits for no other, so it survives their failure."""
    input:
        evaluated=evaluations,
        tested=further_tests,
    output:
        errors=f"{TABLES}/datasets/{{dataset}}.csv",
        results=f"{WORK}/{{dataset}}/results.json",
    log:
        f"{LOGS}/{{dataset}}/table.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        settings=lambda wildcards: settings.dataset_table(PLAN[wildcards.dataset]),
    script:
        "../scripts/run_step.py"


rule gather:
    """Join all data sets into the tidy tables that the notebooks read."""
    input:
        results=[f"{WORK}/{dataset}/results.json" for dataset in PLAN.datasets],
    output:
        **{name: tidy(name) for name in ("errors", "summary", "tuning", *PLAN.protocol.tidy_tables)},
        titles=f"{WORK}/titles.json",
    log:
        f"{LOGS}/gather.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(300, per_input_mb=20),
        runtime=minutes(1),
    params:
        settings=lambda _: settings.gather(PLAN),
    script:
        "../scripts/run_step.py"


rule manifest:
    """Record the config, the versions, the data's checksums and the hardware."""
    input:
        errors=rules.gather.output.errors,
        raw=raw_files(*PLAN.datasets),
    output:
        manifest=report(
            f"{OUT}/manifest.json",
            caption="../report/manifest.rst",
            category="Data behind the results",
            labels={"item": "manifest.json"},
        ),
    log:
        f"{LOGS}/manifest.log",
    localrule: True
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(200),
        runtime=minutes(1, per_input_mb=0.001),
    params:
        settings=lambda _: settings.manifest(PLAN),
    script:
        "../scripts/run_step.py"
