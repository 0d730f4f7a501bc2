rule tables:
    input:
        **notebook("tables", "tabulating"),
        summary=rules.gather.output.summary,
        titles=rules.gather.output.titles,
        paper=str(NOTEBOOKS / "paper_table1.csv"),
    output:
        **executed("tables"),
        **table("table1", "Errors on clean data", "Table 1: errors"),
        **table("table2", "Errors on clean data", "Table 2: data sets"),
        **figure("errors", "Errors on clean data", item="Errors by method"),
    log:
        f"{LOGS}/notebooks/tables.log",
    benchmark:
        f"{USAGE}/notebooks/tables.tsv"
    conda:
        "../../envs/notebooks.yaml"
    threads: 1
    resources:
        mem_mb=memory(800, per_input_mb=20),
        runtime=minutes(3, per_input_mb=0.1),
    params:
        settings=PLAN.settings(["study.notebooks", "io.tables.cells"]),
    script:
        "../scripts/run_notebook.py"


use rule tables as figure1 with:
    input:
        **notebook("figure1"),
        points=rules.worst_case.output.points,
        grid=rules.worst_case.output.grid,
        facts=rules.worst_case.output.facts,
    output:
        **executed("figure1_{dataset}"),
        **figure(
            "figure1_{dataset}", "Worst-case distributions", "figure1", item="Figure 1: {dataset}"
        ),
    log:
        f"{LOGS}/notebooks/figure1_{{dataset}}.log",
    benchmark:
        f"{USAGE}/notebooks/figure1_{{dataset}}.tsv"


use rule tables as figure2 with:
    input:
        **notebook("figure2"),
        summary=rules.gather.output.summary,
        titles=rules.gather.output.titles,
    output:
        **executed("figure2"),
        **figure("figure2", "Errors on clean data", item="Figure 2: error and time against n"),
    log:
        f"{LOGS}/notebooks/figure2.log",
    benchmark:
        f"{USAGE}/notebooks/figure2.tsv"


use rule tables as tuning_figure with:
    input:
        **notebook("tuning"),
        tuning=rules.gather.output.tuning,
        titles=rules.gather.output.titles,
    output:
        **executed("tuning"),
        **figure("tuning", "Tuning", item="Validation error on the grid"),
    log:
        f"{LOGS}/notebooks/tuning.log",
    benchmark:
        f"{USAGE}/notebooks/tuning.tsv"


use rule tables as drift_figure with:
    input:
        **notebook("drift", "tabulating"),
        drift=rules.gather.output.drift,
        drift_summary=rules.gather.output.drift_summary,
        titles=rules.gather.output.titles,
    output:
        **executed("drift"),
        **figure("drift", "Drift", item="Error against drift"),
        **table("table_drift", "Drift", "Mean error over the drift levels"),
    log:
        f"{LOGS}/notebooks/drift.log",
    benchmark:
        f"{USAGE}/notebooks/drift.tsv"


use rule tables as theory_figure with:
    input:
        **notebook("theory"),
        **{name: f"{TABLES}/theory/{name}.csv" for name in EXPERIMENTS},
    output:
        **executed("theory"),
        **figure("theory", "Theory", item="The paper's theory, measured"),
    log:
        f"{LOGS}/notebooks/theory.log",
    benchmark:
        f"{USAGE}/notebooks/theory.tsv"
