# Every job has one thread: the matrices are small, and sums then round the same way on any machine.


rule features:
    """Build the features of the rows and clouds at one ε of the paper's grid, for all solvers."""
    input:
        train=needs("prepare", "train.npz"),
    output:
        features=work("features", "features.npz"),
        record=work("features", "record.json"),
    log:
        log_of("features"),
    benchmark:
        usage_of("features")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/features.py"


rule fit:
    """Score one point of the paper's grid on the held rows, with one solver."""
    input:
        train=needs("prepare", "train.npz"),
        features=needs("features", "features.npz"),
    output:
        scores=work("fit", "scores.npz"),
        record=work("fit", "record.json"),
    log:
        log_of("fit"),
    benchmark:
        usage_of("fit")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=4),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/fit.py"
