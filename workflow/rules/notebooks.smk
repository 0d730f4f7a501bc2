OVERVIEW = PLAN.protocol.overview


rule tables:
    """Run the protocol's notebook with papermill. The rules for other notebooks reuse this one."""
    input:
        **AFTER_PLANNING,
        **tidy_inputs(*OVERVIEW.reads),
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


use rule tables as robustness with:
    input:
        **AFTER_PLANNING,
        **tidy_inputs("drift_summary", "ball_summary", "summary", "differences"),
    output:
        **executed("robustness"),
        **for_each_comparison(
            {"drift": "Error against drift"},
            {"table_drift": "Mean error under drift"},
            PLAN.endings_under("drift"),
        ),
        **for_each_comparison(
            {"ball": "Worst-case test error"},
            {"table_ball": "Worst-case test error at one radius"},
            PLAN.endings_under("ball"),
        ),
    log:
        f"{LOGS}/notebooks/robustness.log",
    benchmark:
        f"{USAGE}/notebooks/robustness.tsv"
    params:
        notebook="robustness",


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


rule table1:
    input:
        refusal=refusal(check_the_papers_protocol),
        tables=[f"{TABLES}/table1{x}.md" for x in PLAN.endings if PLAN.protocol.judges_the_paper],
