# Every job has one thread: the matrices are small, and sums then round the same way on any machine.


rule features:
    """Build one map's features of the rows and clouds, for every method and point that uses them."""
    input:
        train=ancient(TRAIN),
    output:
        features=FEATURES,
    log:
        f"{LOGS}/{BLOCK}/features/{{feature_set}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/features/{{feature_set}}.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=25),
        runtime=minutes(2, per_input_mb=0.1, per_trial=0.02),
    params:
        feature_map=setting(trial_jobs.features, "feature_map"),
        form=setting(trial_jobs.features, "form"),
        folds=setting(trial_jobs.features, "folds"),
        sizes=setting(trial_jobs.features, "sizes"),
        numbers=setting(trial_jobs.features, "numbers"),
        provenance=provenance(trial_jobs.features),
    script:
        "../scripts/features.py"


rule fit:
    """Score one point of a grid on the folds, or several that share their costliest setting."""
    input:
        train=ancient(TRAIN),
        features=outputs_of(trial_jobs.fit, "features", FEATURES),
    output:
        scores=SCORES,
    log:
        f"{LOGS}/{BLOCK}/fit/{{method}}/{{part}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/fit/{{method}}/{{part}}.{{key}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=8),
        runtime=fitting_minutes(trial_jobs.fit, 5, per_input_mb=0.1, per_trial=0.2),
    params:
        estimator=setting(trial_jobs.fit, "estimator"),
        points=setting(trial_jobs.fit, "points"),
        feature_maps=setting(trial_jobs.fit, "feature_maps"),
        form=setting(trial_jobs.fit, "form"),
        folds=setting(trial_jobs.fit, "folds"),
        sizes=setting(trial_jobs.fit, "sizes"),
        numbers=setting(trial_jobs.fit, "numbers"),
        provenance=provenance(trial_jobs.fit),
    script:
        "../scripts/fit.py"
