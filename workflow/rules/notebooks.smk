OVERVIEW = PLAN.protocol.overview


rule tables:
    """Run the protocol's notebook with papermill. The rules for other notebooks reuse this one."""
    input:
        **tidy_inputs(*OVERVIEW.reads),
        # The target `tables` has always made these too.
        numbered=[f"{TABLES}/{name}.md" for name in OVERVIEW.numbered_tables],
        wanted=wanted(notebook_job(OVERVIEW.notebook), "tables"),
    output:
        **executed(OVERVIEW.notebook),
        **overview_outputs(OVERVIEW),
        record=record("tables"),
    log:
        f"{LOGS}/notebooks/{OVERVIEW.notebook}.log",
    benchmark:
        f"{USAGE}/notebooks/{OVERVIEW.notebook}.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(3, per_input_mb=0.1),
    params:
        notebook=OVERVIEW.notebook,
        provenance=provenance(notebook_job(OVERVIEW.notebook)),
    script:
        "../scripts/notebook.py"


use rule tables as draw_figure1 with:
    input:
        points=rules.worst_case.output.points,
        grid=rules.worst_case.output.grid,
        facts=rules.worst_case.output.facts,
        labels=rules.labels.output.labels,
        wanted=wanted(notebook_job("figure1"), "figure1_{dataset}"),
    output:
        **executed("figure1_{dataset}"),
        **figure("figure1_{dataset}", "As printed", "figure1", item="Figure 1: {dataset}"),
        mild_png=report(
            f"{FIGURES}/mild_figure1_{{dataset}}.png",
            caption="../report/figure1.rst",
            category="As printed",
            labels={"item": "Figure 1: {dataset}, in a mild ball"},
        ),
        mild_pdf=f"{FIGURES}/mild_figure1_{{dataset}}.pdf",
        record=record("figure1_{dataset}"),
    log:
        f"{LOGS}/notebooks/figure1_{{dataset}}.log",
    benchmark:
        f"{USAGE}/notebooks/figure1_{{dataset}}.tsv"
    params:
        notebook="figure1",
        provenance=provenance(notebook_job("figure1")),


use rule tables as figure2 with:
    input:
        **tidy_inputs(),
        summary=collected("figure2", "summary"),
        wanted=wanted(notebook_job("figure2"), "figure2"),
    output:
        **executed("figure2"),
        **for_each_comparison(
            {"figure2": "Figure 2: error and time against n"}, endings=PLAN.endings_with_sizes
        ),
        record=record("figure2"),
    log:
        f"{LOGS}/notebooks/figure2.log",
    benchmark:
        f"{USAGE}/notebooks/figure2.tsv"
    params:
        notebook="figure2",
        provenance=provenance(notebook_job("figure2")),


use rule tables as tuning_figure with:
    input:
        **tidy_inputs("tuning"),
        wanted=wanted(notebook_job("tuning"), "tuning_figure"),
    output:
        **executed("tuning"),
        **figure("tuning", "As printed", item="Validation error on the grid"),
        record=record("tuning_figure"),
    log:
        f"{LOGS}/notebooks/tuning.log",
    benchmark:
        f"{USAGE}/notebooks/tuning.tsv"
    params:
        notebook="tuning",
        provenance=provenance(notebook_job("tuning")),


use rule tables as drift_figure with:
    input:
        **tidy_inputs("drift_summary"),
        wanted=wanted(notebook_job("drift"), "drift_figure"),
    output:
        **executed("drift"),
        **for_each_comparison(
            {"drift": "Error against drift"},
            {"table_drift": "Mean error under drift"},
            PLAN.endings_under("drift"),
        ),
        record=record("drift_figure"),
    log:
        f"{LOGS}/notebooks/drift.log",
    benchmark:
        f"{USAGE}/notebooks/drift.tsv"
    params:
        notebook="drift",
        provenance=provenance(notebook_job("drift")),


use rule tables as ball_figure with:
    input:
        **tidy_inputs("ball_summary", "summary", "differences"),
        wanted=wanted(notebook_job("ball"), "ball_figure"),
    output:
        **executed("ball"),
        **for_each_comparison(
            {"ball": "Worst-case test error"},
            {"table_ball": "Worst-case test error at one radius"},
            PLAN.endings_under("ball"),
        ),
        record=record("ball_figure"),
    log:
        f"{LOGS}/notebooks/ball.log",
    benchmark:
        f"{USAGE}/notebooks/ball.tsv"
    params:
        notebook="ball",
        provenance=provenance(notebook_job("ball")),
