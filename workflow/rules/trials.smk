# What the protocols for real tables and for images share: from a sample to tidy tables.


rule evaluate:
    input:
        sample=f"{WORK}/{{dataset}}/sample.npz",
    output:
        errors=f"{WORK}/{{dataset}}/evaluated/{{method}}.csv",
    log:
        f"{LOGS}/{{dataset}}/evaluate/{{method}}.log",
    benchmark:
        f"{USAGE}/evaluate/{{dataset}}/{{method}}.tsv"
    conda:
        f"../../envs/{'features' if PROTOCOL == 'images' else 'fit'}.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(20, per_input_mb=0.3),
    params:
        settings=lambda wildcards: PLAN.evaluate_settings(wildcards.dataset, wildcards.method),
    script:
        "../scripts/measure.py"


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
        settings=PLAN.settings(["study.sites.summary"]),
    script:
        "../scripts/join_tables.py"


rule gather:
    input:
        evaluations=evaluations(*PLAN.datasets),
    output:
        errors=tidy("errors"),
        summary=tidy("summary"),
        comparison=tidy("comparison"),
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
        settings=PLAN.summary_settings("study.sites.summary"),
    script:
        "../scripts/gather_sites.py"
