rule prepare:
    input:
        raw=lambda wildcards: raw_files(wildcards.dataset),
    output:
        train=f"{WORK}/{{dataset}}/train.npz",
        test=f"{WORK}/{{dataset}}/test.npz",
    log:
        f"{LOGS}/{{dataset}}/prepare.log",
    benchmark:
        f"{USAGE}/prepare/{{dataset}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200, per_input_mb=10),
        runtime=minutes(2, per_input_mb=0.05),
    params:
        settings=lambda wildcards: PLAN.prepare_settings(wildcards.dataset),
    script:
        "../scripts/prepare.py"


rule features:
    input:
        train=rules.prepare.output.train,
    output:
        features=f"{WORK}/{{dataset}}/features/{{epsilon}}.npz",
    log:
        f"{LOGS}/{{dataset}}/features/{{epsilon}}.log",
    benchmark:
        f"{USAGE}/features/{{dataset}}/{{epsilon}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=25),
        runtime=minutes(2, per_input_mb=0.1, per_trial=0.02),
    params:
        settings=lambda wildcards: PLAN.features_settings(wildcards.dataset, wildcards.epsilon),
    script:
        "../scripts/features.py"
