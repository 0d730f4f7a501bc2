# Every job has one thread: the matrices are small, and sums then round the same way on any machine.


rule fit:
    input:
        unpack(fit_data),
    output:
        scores=f"{WORK}/{{dataset}}/fits/{{method}}/{{point}}.json",
    log:
        f"{LOGS}/{{dataset}}/fits/{{method}}/{{point}}.log",
    benchmark:
        f"{USAGE}/fit/{{dataset}}/{{method}}/{{point}}.tsv"
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(600, per_input_mb=1.5),
        runtime=minutes(2, per_input_mb=0.02, per_trial=0.05),
    params:
        settings=lambda wildcards: PLAN.fit_settings(
            wildcards.dataset, wildcards.method, wildcards.point
        ),
    script:
        "../scripts/fit.py"


rule select:
    input:
        train=rules.prepare.output.train,
        fits=grid_fits,
    output:
        selection=f"{WORK}/{{dataset}}/selected/{{method}}.json",
    log:
        f"{LOGS}/{{dataset}}/select/{{method}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(200, per_input_mb=1),
        runtime=minutes(1),
    params:
        settings=lambda wildcards: PLAN.select_settings(wildcards.method),
    script:
        "../scripts/select_point.py"


rule evaluate:
    input:
        train=rules.prepare.output.train,
        test=rules.prepare.output.test,
        selection=lambda wildcards: selection(wildcards.dataset, wildcards.method),
    output:
        evaluation=f"{WORK}/{{dataset}}/evaluated/{{method}}.json",
    log:
        f"{LOGS}/{{dataset}}/evaluate/{{method}}.log",
    benchmark:
        f"{USAGE}/evaluate/{{dataset}}/{{method}}.tsv"
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(2000, per_input_mb=40),
        runtime=minutes(3, per_input_mb=1, per_trial=0.1),
    params:
        settings=lambda wildcards: PLAN.evaluate_settings(wildcards.dataset, wildcards.method),
    script:
        "../scripts/evaluate.py"


rule worst_case:
    input:
        train=rules.prepare.output.train,
        test=rules.prepare.output.test,
        selection=lambda wildcards: selection(
            wildcards.dataset, PLAN.worst_case_solvers()[wildcards.dataset]
        ),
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
        settings=lambda wildcards: PLAN.worst_case_settings(wildcards.dataset),
    script:
        "../scripts/worst_case.py"


for experiment in EXPERIMENTS:

    rule:
        name:
            f"theory_{experiment}"
        output:
            table=f"{TABLES}/theory/{experiment}.csv",
        log:
            f"{LOGS}/theory/{experiment}.log",
        benchmark:
            f"{USAGE}/theory/{experiment}.tsv"
        conda:
            "../../envs/fit.yaml"
        threads: 1
        resources:
            mem_mb=memory(400),
            runtime=minutes(2 + 0.2 * CONFIG["theory"]["repeats"]),
        params:
            settings=PLAN.theory_settings(experiment),
        script:
            "../scripts/theory.py"
