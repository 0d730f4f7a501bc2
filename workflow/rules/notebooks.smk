OVERVIEW = PLAN.protocol.overview


rule tables:
    """Run the protocol's notebook with papermill. The rules for other notebooks reuse this one."""
    input:
        **AFTER_PLANNING,
        **tidy_inputs(*OVERVIEW.reads),
        # The target `tables` has always made these too.
        numbered=[f"{TABLES}/{name}.md" for name in OVERVIEW.numbered_tables],
    output:
        **executed(OVERVIEW.notebook),
        **overview_outputs(OVERVIEW),
    log:
        f"{LOGS}/notebooks/{OVERVIEW.notebook}.log",
    benchmark:
        f"{USAGE}/notebooks/{OVERVIEW.notebook}.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(2),
    params:
        notebook=OVERVIEW.notebook,
    script:
        "../scripts/notebook.py"


use rule tables as draw_figure1 with:
    input:
        **AFTER_PLANNING,
        points=rules.worst_case.output.points,
        grid=rules.worst_case.output.grid,
        facts=rules.worst_case.output.facts,
        labels=rules.labels.output.labels,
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
    log:
        f"{LOGS}/notebooks/figure1_{{dataset}}.log",
    benchmark:
        f"{USAGE}/notebooks/figure1_{{dataset}}.tsv"
    params:
        notebook="figure1",


use rule tables as figure2 with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs(),
        summary=collected("figure2", "summary"),
    output:
        **executed("figure2"),
        **for_each_comparison(
            {"figure2": "Figure 2: error and time against n"}, endings=PLAN.endings_with_sizes
        ),
    log:
        f"{LOGS}/notebooks/figure2.log",
    benchmark:
        f"{USAGE}/notebooks/figure2.tsv"
    params:
        notebook="figure2",


use rule tables as tuning_figure with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs("tuning"),
    output:
        **executed("tuning"),
        **figure("tuning", "As printed", item="Validation error on the grid"),
    log:
        f"{LOGS}/notebooks/tuning.log",
    benchmark:
        f"{USAGE}/notebooks/tuning.tsv"
    params:
        notebook="tuning",


use rule tables as drift_figure with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs("drift_summary"),
    output:
        **executed("drift"),
        **for_each_comparison(
            {"drift": "Error against drift"},
            {"table_drift": "Mean error under drift"},
            PLAN.endings_under("drift"),
        ),
    log:
        f"{LOGS}/notebooks/drift.log",
    benchmark:
        f"{USAGE}/notebooks/drift.tsv"
    params:
        notebook="drift",


use rule tables as ball_figure with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs("ball_summary", "summary", "differences"),
    output:
        **executed("ball"),
        **for_each_comparison(
            {"ball": "Worst-case test error"},
            {"table_ball": "Worst-case test error at one radius"},
            PLAN.endings_under("ball"),
        ),
    log:
        f"{LOGS}/notebooks/ball.log",
    benchmark:
        f"{USAGE}/notebooks/ball.tsv"
    params:
        notebook="ball",


use rule tables as table1 with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs(),
        refusal=refusal(check_the_papers_protocol),
        summary=rules.gather_errors.output.summary,
    output:
        **executed("table1"),
        **for_each_comparison(
            {"errors": "Errors by method"},
            {"table1": "Table 1: maximum errors", "table_overall": "Overall errors"},
        ),
    log:
        f"{LOGS}/notebooks/table1.log",
    benchmark:
        f"{USAGE}/notebooks/table1.tsv"
    params:
        notebook="table1",


use rule tables as table2 with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs(),
        sizes=rules.describe.output.sizes,
    output:
        **executed("table2"),
        **table("table2", "Data behind the results", "Table 2: data sets"),
    log:
        f"{LOGS}/notebooks/table2.log",
    benchmark:
        f"{USAGE}/notebooks/table2.tsv"
    params:
        notebook="table2",


rule figure1:
    input:
        first_figures,
