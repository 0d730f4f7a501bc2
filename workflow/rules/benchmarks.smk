# The solvers' times. `all` leaves them out.


TIMED_DOWNLOADS = [name for name in CONFIG["benchmarks"]["sources"] if name in PLAN.downloads]


rule time_solvers:
    """Run one suite of benchmarks."""
    input:
        **{name: downloaded(*PLAN.downloads[name]) for name in TIMED_DOWNLOADS},
        receipts=[receipt_of(name) for name in TIMED_DOWNLOADS],
    output:
        table=work("time_solvers", "table.csv"),
        record=work("time_solvers", "record.json"),
    log:
        log_of("time_solvers"),
    benchmark:
        usage_of("time_solvers")
    conda:
        "../../envs/fit.yaml"
    threads: 1
    resources:
        mem_mb=memory(1500 + max(CONFIG["benchmarks"]["points"]) / 500),
        runtime=planned_minutes,
    params:
        job=row,
    script:
        "../scripts/time_solvers.py"


rule benchmark_table:
    input:
        **AFTER_PLANNING,
        table=lambda wildcards: files_of(DESIGN.of_rule("time_solvers", **wildcards), "table.csv"),
    output:
        f"{TABLES}/benchmarks/{{suite}}.csv",
    log:
        f"{LOGS}/benchmark_table/{{suite}}.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    shell:
        "cp {input.table:q} {output:q} 2> {log:q}"


use rule tables as speed_figure with:
    input:
        **AFTER_PLANNING,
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
        notebook="speed",


rule benchmarks:
    input:
        rules.speed_figure.output.png,


rule benchmarks_reference:
    """Make these tables the reference of the benchmarks."""
    input:
        refusal=refusal(check_tables_may_be_published, "benchmarks", CONFIG),
        tables=[
            *(f"{TABLES}/benchmarks/{suite}.csv" for suite in SUITES),
            rules.speed_figure.output.table_speed_md,
        ],
        figure=rules.speed_figure.output.png,
    log:
        f"{LOGS}/benchmarks_reference.log",
    localrule: True
    conda:
        "../../envs/fit.yaml"
    params:
        name="benchmarks",
        config=lambda wildcards: {key: CONFIG[key] for key in ("seed", "benchmarks")},
    script:
        "../scripts/keep_tables.py"
