rule time_solvers:
    input:
        **{
            source: downloaded(*remotes)
            for source, remotes in PLAN.downloads().items()
            if source in CONFIG["benchmarks"]["sources"]
        },
    output:
        table=f"{TABLES}/benchmarks/{{suite}}.csv",
    log:
        f"{LOGS}/benchmarks/{{suite}}.log",
    conda:
        "../../envs/features.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500 + max(CONFIG["benchmarks"]["points"]) / 500),
        runtime=benchmark_minutes,
    params:
        settings=lambda wildcards: settings.time_solvers(PLAN, wildcards.suite),
    script:
        "../scripts/run_step.py"


use rule tables as speed_figure with:
    input:
        **{suite: f"{TABLES}/benchmarks/{suite}.csv" for suite in SUITES},
    output:
        **executed("speed"),
        **figure("speed", "Speed", item="Solver times"),
        **table("table_speed", "Speed", "Times and ratios"),
    log:
        f"{LOGS}/notebooks/speed.log",
    benchmark:
        f"{USAGE}/notebooks/speed.tsv"
    params:
        settings=lambda _: settings.notebook("speed"),


rule benchmarks:
    input:
        rules.speed_figure.output.png,


use rule verify as benchmarks_reference with:
    input:
        tables=[
            *rules.speed_figure.input,
            rules.speed_figure.output.table_speed_md,
        ],
        figure=rules.speed_figure.output.png,
    log:
        f"{LOGS}/benchmarks/reference.log",
    params:
        settings=lambda _: settings.record(PLAN, "benchmarks"),
