# Every job has one thread: the matrices are small, and sums then round the same way on any machine.


rule fit:
    """Fit one grid point on half of each training sample, and score it on the other half."""
    input:
        train=rules.prepare.output.train,
        features=shared_features,
    output:
        scores=f"{WORK}/{BLOCK}/fits/{{method}}/{{point}}.json",
    log:
        f"{LOGS}/{BLOCK}/fit/{{method}}/{{point}}.log",
    benchmark:
        f"{USAGE}/fit/{BLOCK}/{{method}}/{{point}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=1.5),
        runtime=minutes(2, per_input_mb=0.02, per_trial=0.05),
    params:
        settings=lambda wildcards: settings.fit(
            PLAN[wildcards.dataset], wildcards.method, wildcards.point
        ),
    script:
        "../scripts/run_step.py"


rule evaluate:
    """Choose a grid point, refit on the whole sample, and test. No earlier rule reads test rows."""
    input:
        train=rules.prepare.output.train,
        test=rules.prepare.output.test,
        fits=grid_fits,
    output:
        results=f"{WORK}/{BLOCK}/evaluated/{{methods}}.json",
        models=f"{WORK}/{BLOCK}/models/{{methods}}.zip",
    log:
        f"{LOGS}/{BLOCK}/evaluate/{{methods}}.log",
    benchmark:
        f"{USAGE}/evaluate/{BLOCK}/{{methods}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=40),
        runtime=minutes(10, per_input_mb=1, per_trial=0.5),
    params:
        settings=lambda wildcards: settings.evaluate(
            PLAN[wildcards.dataset], wildcards.block, wildcards.methods.split("+")
        ),
    script:
        "../scripts/run_step.py"


rule test:
    """Test the saved detectors under a further condition, with no refit."""
    input:
        train=rules.prepare.output.train,
        test=rules.prepare.output.test,
        models=rules.evaluate.output.models,
    output:
        results=f"{WORK}/{BLOCK}/{{condition,drift|ball}}/{{methods}}.json",
    log:
        f"{LOGS}/{BLOCK}/test/{{condition}}/{{methods}}.log",
    benchmark:
        f"{USAGE}/test/{BLOCK}/{{condition}}/{{methods}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=minutes(3, per_input_mb=1, per_trial=0.2),
    params:
        settings=lambda wildcards: settings.test(
            PLAN[wildcards.dataset],
            wildcards.block,
            wildcards.condition,
            wildcards.methods.split("+"),
        ),
    script:
        "../scripts/run_step.py"


rule worst_case:
    """Compute the worst-case distributions of one saved detector, for Figure 1."""
    input:
        unpack(pictured_trial),
    output:
        points=f"{WORK}/{{dataset}}/worst_case/points.csv",
        grid=f"{WORK}/{{dataset}}/worst_case/grid.csv",
        facts=f"{WORK}/{{dataset}}/worst_case/facts.csv",
    log:
        f"{LOGS}/{{dataset}}/worst_case.log",
    benchmark:
        f"{USAGE}/worst_case/{{dataset}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1000, per_input_mb=40),
        runtime=minutes(3, per_input_mb=0.1),
    params:
        settings=lambda wildcards: settings.worst_case(PLAN[wildcards.dataset]),
    script:
        "../scripts/run_step.py"
