rule time_solvers:
    input:
        **{
            source: source_files(source)
            for source in CONFIG["benchmarks"]["sources"]
            if SOURCES[source].remotes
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
        settings=lambda wildcards: PLAN.benchmark_settings(wildcards.suite),
    script:
        "../scripts/time_solvers.py"


use rule tables as speed_figure with:
    input:
        **notebook("speed", "tabulating"),
        **{suite: f"{TABLES}/benchmarks/{suite}.csv" for suite in SUITES},
    output:
        **executed("speed"),
        **figure("speed", "Speed", item="Solver times"),
        **table("table_speed", "Speed", "Times and ratios"),
    log:
        f"{LOGS}/notebooks/speed.log",
    benchmark:
        f"{USAGE}/notebooks/speed.tsv"


rule benchmarks:
    input:
        rules.speed_figure.output.png,
