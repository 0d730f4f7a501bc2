rule embed:
    """Turn a data set of images into rows, with a pretrained network."""
    input:
        raw=lambda wildcards: raw_files(wildcards.dataset),
    output:
        pool=f"{WORK}/{{dataset}}/pool.npz",
    log:
        f"{LOGS}/{{dataset}}/embed.log",
    benchmark:
        f"{USAGE}/embed/{{dataset}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=5),
        runtime=minutes(5 + CONFIG["images"]["pool"] / 4, per_input_mb=0.1),
    params:
        settings=lambda wildcards: settings.embed(PLAN[wildcards.dataset]),
    script:
        "../scripts/run_step.py"


rule prepare:
    """Draw the training and test rows of a block of trials."""
    input:
        raw=rows_to_sample,
    output:
        train=f"{WORK}/{BLOCK}/train.npz",
        test=f"{WORK}/{BLOCK}/test.npz",
        origin=f"{WORK}/{BLOCK}/origin.json",
    log:
        f"{LOGS}/{BLOCK}/prepare.log",
    benchmark:
        f"{USAGE}/prepare/{BLOCK}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200, per_input_mb=20),
        runtime=minutes(2, per_input_mb=0.1),
    params:
        settings=lambda wildcards: settings.prepare(
            PLAN[wildcards.dataset], trials_of(wildcards.block)
        ),
    script:
        "../scripts/run_step.py"


rule features:
    """Build the features of the clouds, for every solver, radius and margin that shares them."""
    input:
        train=rules.prepare.output.train,
    output:
        features=f"{WORK}/{BLOCK}/features/{{feature_set}}.npz",
    log:
        f"{LOGS}/{BLOCK}/features/{{feature_set}}.log",
    benchmark:
        f"{USAGE}/features/{BLOCK}/{{feature_set}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=25),
        runtime=minutes(2, per_input_mb=0.1, per_trial=0.02),
    params:
        settings=lambda wildcards: settings.features(PLAN[wildcards.dataset], wildcards.feature_set),
    script:
        "../scripts/run_step.py"
