rule convolve:
    """Convolve the test images once, for all the methods that share a network."""
    input:
        train=ancient(TRAIN),
        test=ancient(TEST),
    output:
        features=CONVOLVED,
    log:
        f"{LOGS}/{BLOCK}/convolve/{{network}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/convolve/{{network}}.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=10),
        runtime=minutes(3, per_input_mb=1, per_trial=0.3),
    params:
        feature_maps=setting(trial_jobs.convolve, "feature_maps"),
        form=setting(trial_jobs.convolve, "form"),
        folds=setting(trial_jobs.convolve, "folds"),
        sizes=setting(trial_jobs.convolve, "sizes"),
        numbers=setting(trial_jobs.convolve, "numbers"),
        sampling=setting(trial_jobs.convolve, "sampling"),
        condition=setting(trial_jobs.convolve, "condition"),
        options=setting(trial_jobs.convolve, "options"),
        provenance=provenance(trial_jobs.convolve),
    script:
        "../scripts/convolve.py"


rule evaluate:
    """Choose a grid point, refit on the whole sample, set the threshold, and only then test."""
    input:
        train=ancient(TRAIN),
        test=ancient(TEST),
        scores=outputs_of(trial_jobs.evaluate, "fit", SCORES),
        convolved=outputs_of(trial_jobs.evaluate, "convolve", CONVOLVED),
        base=outputs_of(trial_jobs.evaluate, "evaluate", MODELS),
    output:
        results=EVALUATED,
        models=MODELS,
    log:
        f"{LOGS}/{BLOCK}/evaluate/{{method}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/evaluate/{{method}}.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=40),
        runtime=fitting_minutes(trial_jobs.evaluate, 10, per_input_mb=1, per_trial=0.5),
    params:
        estimator=setting(trial_jobs.evaluate, "estimator"),
        points=setting(trial_jobs.evaluate, "points"),
        rules=setting(trial_jobs.evaluate, "rules"),
        form=setting(trial_jobs.evaluate, "form"),
        folds=setting(trial_jobs.evaluate, "folds"),
        sizes=setting(trial_jobs.evaluate, "sizes"),
        numbers=setting(trial_jobs.evaluate, "numbers"),
        sampling=setting(trial_jobs.evaluate, "sampling"),
        protocol=setting(trial_jobs.evaluate, "protocol"),
        saved_size=setting(trial_jobs.evaluate, "saved_size"),
        saved_trials=setting(trial_jobs.evaluate, "saved_trials"),
        is_a_base=setting(trial_jobs.evaluate, "is_a_base"),
        provenance=provenance(trial_jobs.evaluate),
    script:
        "../scripts/evaluate.py"


rule test:
    """Test the saved detectors under a further condition, with no refit."""
    input:
        train=ancient(TRAIN),
        test=ancient(TEST),
        models=outputs_of(trial_jobs.test, "evaluate", MODELS),
        convolved=outputs_of(trial_jobs.test, "convolve", CONVOLVED),
    output:
        results=TESTED,
    log:
        f"{LOGS}/{BLOCK}/test/{{condition}}/{{method}}.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/test/{{condition}}/{{method}}.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=minutes(3, per_input_mb=1, per_trial=0.2),
    params:
        options=setting(trial_jobs.test, "options"),
        form=setting(trial_jobs.test, "form"),
        size=setting(trial_jobs.test, "size"),
        numbers=setting(trial_jobs.test, "numbers"),
        provenance=provenance(trial_jobs.test),
    script:
        "../scripts/test.py"


rule time_fits:
    """Time every method's final fit back to back, so that the times can be compared."""
    input:
        train=ancient(TRAIN),
        evaluated=outputs_of(trial_jobs.time_fits, "evaluate", EVALUATED),
    output:
        results=TIMED,
    log:
        f"{LOGS}/{BLOCK}/time_fits.{{key}}.log",
    benchmark:
        f"{USAGE}/{BLOCK}/time_fits.{{key}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=40),
        runtime=minutes(20, per_input_mb=1, per_trial=0.5),
    params:
        methods=setting(trial_jobs.time_fits, "methods"),
        numbers=setting(trial_jobs.time_fits, "numbers"),
        provenance=provenance(trial_jobs.time_fits),
    script:
        "../scripts/time_fits.py"


rule worst_case:
    """Compute the worst-case distributions of one saved detector, for Figure 1."""
    input:
        train=results_of(table_jobs.worst_case, "evaluate", TRAIN),
        test=results_of(table_jobs.worst_case, "evaluate", TEST),
        models=results_of(table_jobs.worst_case, "evaluate", MODELS),
        wanted=wanted(table_jobs.worst_case, "worst_case_{dataset}"),
    output:
        points=f"{WORK}/{{dataset}}/worst_case/points.csv",
        grid=f"{WORK}/{{dataset}}/worst_case/grid.csv",
        facts=f"{WORK}/{{dataset}}/worst_case/facts.csv",
        record=record("worst_case_{dataset}"),
    log:
        f"{LOGS}/{{dataset}}/worst_case.log",
    benchmark:
        f"{USAGE}/{{dataset}}/worst_case.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=40),
        runtime=minutes(3, per_input_mb=0.1),
    params:
        method=setting(table_jobs.worst_case, "method"),
        size=setting(table_jobs.worst_case, "size"),
        reference=setting(table_jobs.worst_case, "reference"),
        provenance=provenance(table_jobs.worst_case),
    script:
        "../scripts/worst_case.py"
