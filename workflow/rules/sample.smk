rule embed:
    """Turn a data set of images into rows, with a pretrained network."""
    input:
        raw=lambda wildcards: unchanging(raw_files(wildcards.dataset)),
    output:
        pool=POOL,
    log:
        f"{LOGS}/{DATA}/embed.{{key}}.log",
    benchmark:
        f"{USAGE}/{DATA}/embed.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=5),
        runtime=minutes(5 + CONFIG["images"]["pool"] / 4, per_input_mb=0.1),
    params:
        seed=setting(trial_jobs.embed, "seed"),
        dataset=setting(trial_jobs.embed, "dataset"),
        source=setting(trial_jobs.embed, "source"),
        spec=setting(trial_jobs.embed, "spec"),
        backbone=setting(trial_jobs.embed, "backbone"),
        with_changes=setting(trial_jobs.embed, "with_changes"),
        pool=setting(trial_jobs.embed, "pool"),
        checksums=lambda wildcards: PLAN[wildcards.dataset].checksums,
        own_files=lambda wildcards: PLAN[wildcards.dataset].own_files,
        provenance=provenance(trial_jobs.embed),
    script:
        "../scripts/embed.py"


rule prepare:
    """Draw the training and test rows of a block of trials."""
    input:
        raw=rows_to_sample,
    output:
        train=TRAIN,
        test=TEST,
    log:
        f"{LOGS}/{BLOCK}/prepare.log",
    benchmark:
        f"{USAGE}/{BLOCK}/prepare.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1200, per_input_mb=20),
        runtime=minutes(2, per_input_mb=0.1),
    params:
        seed=setting(trial_jobs.prepare, "seed"),
        dataset=setting(trial_jobs.prepare, "dataset"),
        sampling=setting(trial_jobs.prepare, "sampling"),
        protocol=setting(trial_jobs.prepare, "protocol"),
        source=setting(trial_jobs.prepare, "source"),
        spec=setting(trial_jobs.prepare, "spec"),
        is_generated=setting(trial_jobs.prepare, "is_generated"),
        trials=setting(trial_jobs.prepare, "trials"),
        checksums=lambda wildcards: PLAN[wildcards.dataset].checksums,
        own_files=lambda wildcards: PLAN[wildcards.dataset].own_files,
        provenance=provenance(trial_jobs.prepare),
    script:
        "../scripts/prepare.py"
