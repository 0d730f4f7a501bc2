rule evaluate:
    """Tune a method, refit it on the whole sample, set its threshold, and only then test it."""
    input:
        train=needs("prepare", "train.npz"),
        test=needs("prepare", "test.npz"),
        scores=needs("fit", "scores.npz"),
        base=needs("evaluate", "models.zip"),
    output:
        results=work("evaluate", "results.json"),
        models=work("evaluate", "models.zip"),
        record=work("evaluate", "record.json"),
    log:
        log_of("evaluate"),
    benchmark:
        usage_of("evaluate")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(2500, per_input_mb=20),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/evaluate.py"


rule test:
    """Test a data set's saved detectors under the further conditions, with no refit."""
    input:
        train=needs("prepare", "train.npz"),
        test=needs("prepare", "test.npz"),
        models=needs("evaluate", "models.zip"),
    output:
        results=work("test", "results.json"),
        record=work("test", "record.json"),
    log:
        log_of("test"),
    benchmark:
        usage_of("test")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(2500, per_input_mb=10),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/test.py"


rule time_fits:
    """Time every method's final fit back to back, so that the times can be compared."""
    input:
        train=needs("prepare", "train.npz"),
        evaluated=needs("evaluate", "results.json"),
    output:
        results=work("time_fits", "results.json"),
        record=work("time_fits", "record.json"),
    log:
        log_of("time_fits"),
    benchmark:
        usage_of("time_fits")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(2500, per_input_mb=20),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/time_fits.py"


rule worst_case:
    """Compute the worst-case distributions of one saved detector, for Figure 1."""
    input:
        **AFTER_PLANNING,
        train=lambda wildcards: files_of(pictured_sample(wildcards), "train.npz"),
        test=lambda wildcards: files_of(pictured_sample(wildcards), "test.npz"),
        models=lambda wildcards: files_of(pictured(wildcards), "models.zip"),
    output:
        points=f"{WORK}/{{dataset}}/worst_case/points.csv",
        grid=f"{WORK}/{{dataset}}/worst_case/grid.csv",
        facts=f"{WORK}/{{dataset}}/worst_case/facts.csv",
    log:
        f"{LOGS}/worst_case/{{dataset}}.log",
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=20),
        runtime=minutes(2),
    params:
        tasks=pictured_tasks,
        reference=CONFIG.get("reuse"),
    script:
        "../scripts/worst_case.py"
