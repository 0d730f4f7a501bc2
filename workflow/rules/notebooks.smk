MAIN = main_notebook()


rule tables:
    """Run a notebook with papermill. The rules for the other notebooks reuse this one."""
    input:
        **MAIN.inputs,
    output:
        **executed(MAIN.name),
        **MAIN.outputs,
    log:
        f"{LOGS}/notebooks/{MAIN.name}.log",
    benchmark:
        f"{USAGE}/notebooks/{MAIN.name}.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(3, per_input_mb=0.1),
    params:
        settings=lambda _: settings.notebook(MAIN.name),
    script:
        "../scripts/run_step.py"


use rule tables as figure1 with:
    input:
        points=rules.worst_case.output.points,
        grid=rules.worst_case.output.grid,
        facts=rules.worst_case.output.facts,
    output:
        **executed("figure1_{dataset}"),
        **figure("figure1_{dataset}", "As printed", "figure1", item="Figure 1: {dataset}"),
    log:
        f"{LOGS}/notebooks/figure1_{{dataset}}.log",
    benchmark:
        f"{USAGE}/notebooks/figure1_{{dataset}}.tsv"
    params:
        settings=lambda _: settings.notebook("figure1"),


use rule tables as figure2 with:
    input:
        **tidy_inputs("summary"),
    output:
        **executed("figure2"),
        **for_each_comparison({"figure2": "Figure 2: error and time against n"}),
    log:
        f"{LOGS}/notebooks/figure2.log",
    benchmark:
        f"{USAGE}/notebooks/figure2.tsv"
    params:
        settings=lambda _: settings.notebook("figure2"),


use rule tables as tuning_figure with:
    input:
        **tidy_inputs("tuning"),
    output:
        **executed("tuning"),
        **figure("tuning", "As printed", item="Validation error on the grid"),
    log:
        f"{LOGS}/notebooks/tuning.log",
    benchmark:
        f"{USAGE}/notebooks/tuning.tsv"
    params:
        settings=lambda _: settings.notebook("tuning"),


use rule tables as drift_figure with:
    input:
        **tidy_inputs("drift", "drift_summary"),
    output:
        **executed("drift"),
        **for_each_comparison(
            {"drift": "Error against drift"}, {"table_drift": "Mean error under drift"}
        ),
    log:
        f"{LOGS}/notebooks/drift.log",
    benchmark:
        f"{USAGE}/notebooks/drift.tsv"
    params:
        settings=lambda _: settings.notebook("drift"),


use rule tables as ball_figure with:
    input:
        **tidy_inputs("ball"),
    output:
        **executed("ball"),
        **for_each_comparison(
            {"ball": "Worst-case test error"},
            {"table_ball": "Worst-case test error at one radius"},
        ),
    log:
        f"{LOGS}/notebooks/ball.log",
    benchmark:
        f"{USAGE}/notebooks/ball.tsv"
    params:
        settings=lambda _: settings.notebook("ball"),
