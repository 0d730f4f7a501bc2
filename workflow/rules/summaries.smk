# A data set's own table does not wait for the others, so it survives their failure.
rule dataset_table:
    input:
        evaluations=lambda wildcards: evaluations(wildcards.dataset),
    output:
        errors=f"{TABLES}/datasets/{{dataset}}.csv",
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
        settings=PLAN.settings(["study.protocol.summary"]),
    script:
        "../scripts/dataset_table.py"


rule gather:
    input:
        evaluations=evaluations(*PLAN.datasets),
    output:
        errors=tidy("errors"),
        summary=tidy("summary"),
        tuning=tidy("tuning"),
        drift=tidy("drift"),
        drift_summary=tidy("drift_summary"),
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
        settings=PLAN.summary_settings(),
    script:
        "../scripts/gather.py"
